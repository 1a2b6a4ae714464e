from django.db import models


class Shopper(models.Model):
    name = models.CharField(max_length=255)

    class Meta:
        db_table = "shopper"
        # This is also what sorts purchases by their shopper's name.
        ordering = ["name"]

    def __str__(self):
        return self.name


class Purchase(models.Model):
    State = models.TextChoices("State", [(name, name) for name in ["new", "paid", "shipped", "returned"]])

    reference = models.CharField(max_length=255)
    placed = models.DateTimeField()
    total = models.DecimalField(max_digits=10, decimal_places=2)
    state = models.CharField(max_length=255, choices=State.choices)
    note = models.TextField()
    shopper = models.ForeignKey(Shopper, on_delete=models.PROTECT)

    class Meta:
        db_table = "purchase"

    def __str__(self):
        return self.reference
