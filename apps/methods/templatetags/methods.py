from django import template

from apps.methods import estimates

register = template.Library()
register.filter(estimates.declared)
register.filter(estimates.standing)
