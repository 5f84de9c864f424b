import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labunc.settings")
application = get_wsgi_application()

# Load every view now, and exempt all that from garbage collection, whose walk through SciPy would stall every page.
get_resolver().check()
gc.freeze()
