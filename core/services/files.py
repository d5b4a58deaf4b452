"""Files that users send."""

from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Role, Unit, Upload, User
from core.services import records


def checked_name(file: UploadedFile) -> str:
    if (file.size or 0) > settings.MAX_UPLOAD_BYTES:
        limit = settings.MAX_UPLOAD_BYTES // 2**20
        raise Refused(_("The file is larger than %(limit)s MB.") % {"limit": limit}, "file")
    return file.name or "file"


def correct_upload(upload: Upload, options: dict[str, Any]) -> None:
    upload.options = options
    upload.save(update_fields=["options"])


def keep_upload(user: User, unit: Unit, file: UploadedFile) -> Upload:
    records.require(user, Role.ASSESSOR, unit)
    return Upload.objects.create(user=user, unit=unit, name=checked_name(file), file=file)
