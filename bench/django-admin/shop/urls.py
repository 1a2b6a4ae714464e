from django.contrib import admin
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt

from .models import Purchase


@csrf_exempt
def touch(request, id):
    """The write between two timed requests."""
    purchase = get_object_or_404(Purchase, id=id)
    purchase.placed = timezone.now()
    purchase.save()
    return HttpResponse()


urlpatterns = [path("admin/", admin.site.urls), path("api/purchase/<int:id>", touch)]
