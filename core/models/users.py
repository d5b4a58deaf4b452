from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models.base import Record, Role
from core.models.units import Unit


class UserManager(BaseUserManager["User"]):
    def for_user(self, user: "User", role: int = Role.READER) -> models.QuerySet["User"]:
        """The accounts that `user` administers. Nobody else has any business with a list of them."""
        if user.is_superuser:
            return self.all()
        units = Unit.objects.for_user(user, Role.ADMINISTRATOR)
        granted = Grant.objects.filter(unit__in=units).values("user")
        return self.filter(models.Q(organisation__in=units) | models.Q(pk__in=granted), is_superuser=False)

    def get_by_natural_key(self, username: str | None) -> "User":
        return super().get_by_natural_key(User.normalize_username(username or ""))

    def create_superuser(self, password: str | None = None, **fields: Any) -> "User":
        user = self.model(is_superuser=True, **fields)
        user.clean()
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser, Record):
    username = models.CharField(
        _("Sign-in name"),
        max_length=150,
        unique=True,
        validators=[UnicodeUsernameValidator()],
        # The name may belong to another organisation's user, which the message must not confirm.
        error_messages={"unique": _("This sign-in name cannot be used. Choose another.")},
    )
    full_name = models.CharField(_("Full name"), max_length=200, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    language = models.CharField(
        _("Language of e-mail"), max_length=2, choices=settings.LANGUAGES, default="ru"
    )
    wants_digest = models.BooleanField(_("Send a daily e-mail of what is due"), default=True)
    digest_sent_on = models.DateField(null=True, editable=False)
    is_active = models.BooleanField(_("May sign in"), default=True)
    # The installation's administrator: has every role everywhere and belongs to no organisation.
    is_superuser = models.BooleanField(default=False, editable=False)
    organisation = models.ForeignKey(Unit, models.PROTECT, null=True, editable=False, related_name="+")
    # Reports made before this moment may hold rows that the user can no longer see.
    access_narrowed_at = models.DateTimeField(default=clock.now, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Sign-in names have no case: phones capitalise the first letter."""
        return super().normalize_username(username).lower()

    @classmethod
    def system(cls, name: str) -> "User":
        """An actor with no account, for commands: whoever runs those can open the database anyway."""
        return cls(username=name, is_superuser=True)

    @property
    def account(self) -> "User | None":
        """What to store in a foreign key."""
        return self if self.pk else None

    @cached_property
    def roles(self) -> list[tuple[str, int]]:
        return list(self.grants.values_list("unit__path", "role"))

    def paths(self, role: int) -> list[str]:
        return [path for path, granted in self.roles if granted >= role]

    @property
    def sees_whole_organisation(self) -> bool:
        return self.is_superuser or f"/{self.organisation_id}/" in self.paths(Role.READER)

    def can(self, role: int, unit: Unit) -> bool:
        return self.is_superuser or unit.path.startswith(tuple(self.paths(role)))

    def can_somewhere(self, role: int) -> bool:
        return self.is_superuser or bool(self.paths(role))

    def snapshot(self) -> dict[str, Any]:
        return {name: value for name, value in super().snapshot().items() if name not in _NOT_HISTORY}


_NOT_HISTORY = ("password", "last_login")


class Grant(models.Model):
    """A role on a unit and its whole subtree."""

    user = models.ForeignKey(User, models.CASCADE, related_name="grants")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("Unit"))
    role = models.PositiveSmallIntegerField(_("Role"), choices=Role.choices)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "unit"], name="one_role_per_unit")]

    def __str__(self) -> str:
        return f"{self.get_role_display()}: {self.unit}"


class ApiToken(models.Model):
    """Acts as its user. Only a hash of the secret is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("What the token is for"), max_length=200)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=clock.now, editable=False)
    last_used_on = models.DateField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
