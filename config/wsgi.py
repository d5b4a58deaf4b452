import gc
import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
application = get_wsgi_application()

# A full pass of the collector holds up a page for 100 ms, so they are made rare. The first number stays
# small, or many pages' garbage would be cleared in one pause as long.
gc.set_threshold(5000, 10, 100)
