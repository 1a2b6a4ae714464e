from django.contrib import admin

from .models import Purchase


@admin.register(Purchase)
class PurchaseAdmin(admin.ModelAdmin):
    """The columns, order and searched text of Sangreal's generated list."""

    list_display = ["reference", "placed", "total", "state", "shopper"]
    list_filter = ["state"]
    list_per_page = 10
    ordering = ["id"]
    search_fields = ["reference", "note"]
