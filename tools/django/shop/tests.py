"""Django's test runner runs these, in databases that it makes."""

from django.contrib.auth.models import Permission
from django.db import IntegrityError, connection, transaction
from django.test import TestCase, TransactionTestCase

from .models import Category, Customer


class InATransaction(TestCase):
    @classmethod
    def setUpTestData(cls):
        Customer.objects.create(name="Ann", email="ann@example.com")

    def test_changes_are_undone(self):
        self.assertEqual(Customer.objects.all().delete()[0], 1)

    def test_has_its_own_database(self):
        self.assertTrue(connection.settings_dict["NAME"].startswith("test_"))
        self.assertEqual(Customer.objects.get().name, "Ann")
        self.assertTrue(Permission.objects.filter(codename="add_customer").exists())

    def test_a_deferred_key_can_be_checked(self):
        with self.assertRaises(IntegrityError), transaction.atomic():
            Customer.objects.update(referrer_id=999)
            connection.check_constraints()


class WithCommits(TransactionTestCase):
    reset_sequences = True

    def test_first(self):
        self.assertEqual(Category.objects.create(slug="a").pk, 1)

    def test_second_finds_the_tables_flushed(self):
        self.assertEqual(Category.objects.create(slug="a").pk, 1)
