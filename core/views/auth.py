"""Signing in, passwords, the profile and the first administrator."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from core.forms.accounts import PASSWORD_HELP, ProfileForm, SetupForm, SignInForm
from core.forms.base import submitted
from core.services import setup, users
from core.views.base import Request, form_page, require_form


class SignIn(auth.LoginView):
    template_name = "core/auth/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "title": _("Sign in"),
            "setup_pending": setup.is_pending(),
        }


class NotesPasswordChange:
    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)  # type: ignore[misc]
        form.fields["new_password1"].help_text, form.fields["new_password2"].help_text = PASSWORD_HELP, ""
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)  # type: ignore[misc]
        users.note_password_change(form.user)
        messages.success(self.request, _("The password is set."))  # type: ignore[attr-defined]
        return response


class PasswordChange(NotesPasswordChange, auth.PasswordChangeView):
    template_name = "core/form.html"
    title = gettext_lazy("Change the password")
    success_url = reverse_lazy("profile")
    extra_context = {"crumbs": [(gettext_lazy("My profile"), success_url)]}


class PasswordSet(NotesPasswordChange, auth.PasswordResetConfirmView):
    template_name = "core/auth/password_set.html"
    title = gettext_lazy("Choose a password")
    success_url = reverse_lazy("sign_in")


class PasswordReset(auth.PasswordResetView):
    template_name = "core/auth/password_reset.html"
    email_template_name = "core/auth/password_mail.txt"
    subject_template_name = "core/auth/password_subject.txt"
    title = gettext_lazy("Forgotten password")
    success_url = reverse_lazy("sign_in")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"by_mail": settings.EMAIL_ENABLED}

    def form_valid(self, form: Any) -> HttpResponse:
        if not settings.EMAIL_ENABLED:
            return self.form_invalid(form)
        self.extra_email_context = {"site_url": settings.SITE_URL}
        messages.success(self.request, _("If an account has this address, a link is on its way to it."))
        return super().form_valid(form)


@login_not_required
@never_cache
@require_form
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not setup.accepts(token):
        raise Http404
    form = SetupForm(*submitted(request))

    def save() -> str:
        user = setup.finish(form.save(commit=False), form.cleaned_data.get("organisation_name", ""))
        login(request, user, backend="django.contrib.auth.backends.ModelBackend")
        return "/"

    return form_page(request, form, save, _("Welcome to Riskarta"), template="core/auth/setup.html")


@require_form
def profile(request: Request) -> HttpResponse:
    form = ProfileForm(request, request.user)

    def save() -> str:
        users.update(request.user, request.user, form.values, form.version)
        messages.success(request, _("Saved."))
        return "profile"

    grants = request.user.grants.select_related("unit")
    return form_page(request, form, save, _("My profile"), template="core/auth/profile.html", grants=grants)
