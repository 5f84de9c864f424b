from django.apps import AppConfig


class BudgetsConfig(AppConfig):
    name = "apps.budgets"

    def ready(self) -> None:
        from apps.budgets.kinds import BUDGET
        from apps.studies.kinds import register

        register(BUDGET)
