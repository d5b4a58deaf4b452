from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm
from django.utils.translation import gettext_lazy as _

from core.forms.base import RecordForm, UnitField, narrow, submitted
from core.models import Role, Unit, User
from core.services import setup

ROLES_HELP = _(
    "A reader looks and downloads. An assessor also edits. An approver also approves. "
    "An administrator also manages units, methods and users. A role covers the unit and all inside it."
)
PASSWORD_HELP = _("At least 8 characters. Not digits alone, not a common password, and unlike your name.")


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("Wrong sign-in name or password.")
    }


class SetupForm(BaseUserCreationForm):
    organisation_name = forms.CharField(
        label=_("Name of the organisation"), max_length=200, widget=forms.TextInput(attrs={"autofocus": True})
    )

    field_order = ["organisation_name"]

    class Meta:
        model = User
        fields = ["full_name", "username"]

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["username"].widget.attrs.pop("autofocus", None)
        self.fields["password1"].help_text = PASSWORD_HELP
        self.fields["password2"].help_text = ""
        if not setup.needs_organisation():
            del self.fields["organisation_name"]


class ProfileForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = User
        fields = ["full_name", "email", "language", "wants_digest"]


class UserForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = User
        fields = ["username", "full_name", "email", "language", "wants_digest", "is_active"]


class GrantForm(forms.Form):
    unit = UnitField(Unit.objects.all(), empty_label=None, label=_("Unit"))
    role = forms.TypedChoiceField(label=_("Role"), choices=Role.choices, coerce=int, help_text=ROLES_HELP)

    def __init__(self, request: Any) -> None:
        super().__init__(*submitted(request))
        narrow(self, request.user, Role.ADMINISTRATOR)


class NewUserForm(GrantForm):
    username = User._meta.get_field("username").formfield()
    full_name = User._meta.get_field("full_name").formfield()
    email = User._meta.get_field("email").formfield()

    field_order = ["username", "full_name", "email"]


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the token is for"), max_length=200)
