from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Readable, take_version
from core.api.serializers import RecordSerializer, ScopedKey, Strict
from core.models import ApiToken, Role, Unit, User
from core.services import tokens, users

ROLES = {role.name.lower(): role for role in Role}


class UnitKeySerializer(Strict):
    unit = ScopedKey(queryset=Unit.objects.all())


class GrantSerializer(UnitKeySerializer):
    role = serializers.ChoiceField(list(ROLES))


class TokenSerializer(Strict, serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at", "last_used_on", "revoked_at"]


class TokenKeySerializer(Strict):
    token = serializers.IntegerField()


class UserSerializer(RecordSerializer):
    grants = serializers.SerializerMethodField()
    tokens = TokenSerializer(many=True, read_only=True)

    class Meta:
        model = User
        fields = ["id", "version", "username", "full_name", "email", "language", "wants_digest", "is_active"]
        fields += ["organisation", "grants", "tokens"]
        extra_kwargs: dict[str, Any] = {"username": {"validators": []}}

    @extend_schema_field(GrantSerializer(many=True))
    def get_grants(self, user: User) -> list[dict[str, Any]]:
        viewer = self.context["request"].user
        seen = (g for g in user.grants.all() if viewer == user or viewer.can(Role.ADMINISTRATOR, g.unit))
        return [{"unit": grant.unit_id, "role": Role(grant.role).name.lower()} for grant in seen]


class NewUserSerializer(UserSerializer):
    unit = ScopedKey(queryset=Unit.objects.all())
    role = serializers.ChoiceField(list(ROLES))

    class Meta(UserSerializer.Meta):
        fields = ["username", "full_name", "email", "language", "wants_digest", "unit", "role"]

    version = grants = tokens = None  # type: ignore[assignment]


class Users(Readable):
    """The accounts that you administer, with their roles and API tokens."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_fields = ["username", "is_active"]

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return User.objects.none()
        return User.objects.for_user(self.user).prefetch_related("grants__unit", "tokens")

    @extend_schema(filters=False)
    @action(detail=False)
    def me(self, request: Request) -> Response:
        """Your own account."""
        return Response(self.get_serializer(self.user).data)

    @extend_schema(request=NewUserSerializer)
    def create(self, request: Request) -> Response:
        values = self.parsed(NewUserSerializer)
        unit, role = values.pop("unit"), ROLES[values.pop("role")]
        return self.show(users.create(self.user, values, unit, role), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        account = self.get_object()
        values = self.parsed(partial=True)
        version = take_version(values)
        return self.show(users.update(self.user, account, values, version))

    @extend_schema(request=GrantSerializer)
    @action(detail=True, methods=["post"])
    def grant(self, request: Request, pk: str) -> Response:
        account, values = self.get_object(), self.parsed(GrantSerializer)
        users.grant(self.user, account, values["unit"], ROLES[values["role"]])
        return self.show(account)

    @extend_schema(request=UnitKeySerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        users.revoke(self.user, get_object_or_404(self.get_object().grants, **self.parsed(UnitKeySerializer)))
        return Response(status=204)

    @extend_schema(request=None, responses=inline_serializer("PasswordLink", {"url": serializers.URLField()}))
    @action(detail=True, methods=["post"], url_path="password-link")
    def password_link(self, request: Request, pk: str) -> Response:
        return Response(
            {"url": request.build_absolute_uri(users.password_link(self.user, self.get_object()))}
        )

    @extend_schema(
        request=TokenSerializer,
        responses={
            201: inline_serializer(
                "Secret", {"id": serializers.IntegerField(), "token": serializers.CharField()}
            )
        },
    )
    @action(detail=True, methods=["post"], url_path="issue-token")
    def issue_token(self, request: Request, pk: str) -> Response:
        """The secret is in this answer and nowhere else."""
        token, secret = tokens.issue(self.user, self.get_object(), self.parsed(TokenSerializer)["name"])
        return Response({"id": token.pk, "token": secret}, status=201)

    @extend_schema(request=TokenKeySerializer, responses={204: None})
    @action(detail=True, methods=["post"], url_path="revoke-token")
    def revoke_token(self, request: Request, pk: str) -> Response:
        account = self.get_object()
        tokens.revoke(
            self.user, get_object_or_404(account.tokens, pk=self.parsed(TokenKeySerializer)["token"])
        )
        return Response(status=204)
