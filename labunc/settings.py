"""One set of settings for a PC and for a server. The environment variables are listed in docs/administration.md."""

from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from tzlocal import get_localzone_name

from labunc.data_folder import data_folder, secret_key

django_stubs_ext.monkeypatch()  # lets Django's generic classes take type arguments
env = environ.Env()

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
PACKAGE = Path(__file__).resolve().parent
WEB_DIR = PACKAGE / "web" if (PACKAGE / "web").is_dir() else PACKAGE.parent

IS_DEMO = env.bool("LABUNC_DEMO", False)
DEBUG = env.bool("LABUNC_DEBUG", False)
SECRET_KEY = env.str("LABUNC_SECRET_KEY", "") or secret_key(DATA_DIR)
ADDRESS = env.str("LABUNC_ADDRESS", "").rstrip("/")  # where users reach a server
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", urlsplit(ADDRESS).hostname or "localhost"]
CSRF_TRUSTED_ORIGINS = [ADDRESS] if ADDRESS else []

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "ninja",
    "apps.common",
    "apps.audit",
    "apps.files",
    "apps.accounts",
    "apps.jobs",
    "apps.studies",
    "apps.methods",
    "apps.certificates",
    "apps.budgets",
    "apps.curves",
    "apps.sampling",
    "apps.proficiency",
    "apps.precision",
    "apps.conformity",
    "apps.outlines",
    "apps.reports",
    "apps.proof",
    "apps.api",
    "apps.manual",
    "apps.home",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.common.request_log.log_requests",
    "apps.common.security.protective_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.accounts.middleware.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "labunc.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [WEB_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.accounts.context.installation",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "apps.common.templatetags.common"],
        },
    }
]
FORM_RENDERER = "apps.common.forms.Renderer"

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "labunc.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without IMMEDIATE, a transaction that reads and then writes fails at once when another is writing.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA recursive_triggers=ON",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 10, "max_retries": 1} if REDIS_URL else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = env.str("LABUNC_QUEUE", "labunc")
CELERY_TASK_ACKS_LATE = CELERY_TASK_REJECT_ON_WORKER_LOST = CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = CELERY_WORKER_HIJACK_ROOT_LOGGER = CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# The in-memory transport is slow to notice acknowledgements, so it must not wait for them.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
JOB_STALE_SECONDS = env.float("LABUNC_JOB_STALE_SECONDS", 20)
JOB_DEADLINE_SECONDS = env.float("LABUNC_JOB_DEADLINE_SECONDS", 900)

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

# Browsers share cookies between ports, and the demo may run beside the real laboratory.
SESSION_COOKIE_NAME = "labunc_demo_session" if IS_DEMO else "labunc_session"
CSRF_COOKIE_NAME = "labunc_demo_csrf" if IS_DEMO else "labunc_csrf"
SESSION_COOKIE_AGE = round(3600 * env.float("LABUNC_SESSION_HOURS", 12))
CSRF_FAILURE_VIEW = "apps.common.errors.stale_form"
if ADDRESS.startswith("https:"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

API_PER_MINUTE = env.int("LABUNC_API_PER_MINUTE", 300)

if SENDS_MAIL := bool(env.str("LABUNC_SMTP_URL", "")):
    vars().update(env.email_url("LABUNC_SMTP_URL"))
DEFAULT_FROM_EMAIL = env.str("LABUNC_MAIL_FROM", "") or f"labunc@{ALLOWED_HOSTS[-1]}"
EMAIL_TIMEOUT = 15
PASSWORD_RESET_TIMEOUT = 3600

MAX_REQUEST_BYTES = DATA_UPLOAD_MAX_MEMORY_SIZE = 48 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 100_000

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    WEB_DIR / "static",
    ("bootstrap", str(files("django_include_bootstrap") / "static")),
    ("plotly", str(files("plotly") / "package_data")),
]
WHITENOISE_USE_FINDERS = True  # so that no installation has to collect them first

LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.str("LABUNC_TIME_ZONE", "") or get_localzone_name() or "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": env.str("LABUNC_LOG_LEVEL", "WARNING")},
        "django": {"handlers": [], "level": "WARNING"},
        "waitress.queue": {"level": "ERROR"},
    },
}
