"""`main.py prepare` makes the tables and prints an administrator's cookie. `main.py serve` listens on PORT."""
import os
import sys
from wsgiref.simple_server import WSGIRequestHandler, make_server

from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.test import Client

os.environ["DJANGO_SETTINGS_MODULE"] = "shop.settings"
application = get_wsgi_application()


class QuietHandler(WSGIRequestHandler):
    # Otherwise a response that is written in pieces can wait 40 ms for an acknowledgement.
    disable_nagle_algorithm = True

    def log_request(self, *args):
        pass


def prepare():
    call_command("migrate", run_syncdb=True, verbosity=0)
    client = Client()
    client.force_login(get_user_model().objects.create_superuser("admin"))
    print("sessionid=" + client.cookies["sessionid"].value)


def serve():
    port = int(os.environ["PORT"])
    make_server("127.0.0.1", port, application, handler_class=QuietHandler).serve_forever()


{"prepare": prepare, "serve": serve}[sys.argv[1]]()
