"""This module works out the broker's address and login from the user's settings."""

import os
import ssl
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from melos_live.errors import InputError
from melos_live.formats.show.values import Mqtt


@dataclass(frozen=True, slots=True)
class Broker:
    """A broker holds all that is needed to connect and log in."""

    host: str
    port: int
    user: str | None
    password: str | None = field(repr=False)
    tls: ssl.SSLContext | None

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def broker_of(mqtt: Mqtt) -> Broker:
    """The URL's login comes first, then the show file's, then the environment's. No error repeats it."""
    text = mqtt.url or ""
    try:
        url = urlsplit(text if "://" in text else f"mqtt://{text}")
        secure = {"mqtt": False, "mqtts": True}[url.scheme]
        port = url.port or (8883 if secure else 1883)
        if not url.hostname or url.path.strip("/") or url.query or url.fragment:
            raise ValueError
        url.hostname.encode("idna")
    except (ValueError, KeyError):
        raise InputError(
            "The MQTT address is not valid. Give mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS; "
            "a password with signs in it can go in MELOS_MQTT_PASSWORD."
        ) from None
    if mqtt.ca_file and not secure:
        raise InputError("An MQTT certificate is given, but mqtt:// is not encrypted. Write mqtts://.")
    for prefix in (mqtt.prefix, mqtt.common):
        if not (prefix.isprintable() and all(prefix.split("/"))) or set(prefix) & set("+#$"):
            raise InputError(
                f"{prefix!r} cannot be a topic prefix. Give a name such as hall, without + # or $."
            )
    if mqtt.prefix.startswith(mqtt.common + "/") or mqtt.common.startswith(mqtt.prefix + "/"):
        raise InputError(
            f"The MQTT prefixes {mqtt.prefix!r} and {mqtt.common!r} lie one inside the other, where a name "
            "would be taken for a voice. Put them side by side, as in gallery/hall and gallery/all."
        )
    user = unquote(url.username or "") or mqtt.user or os.environ.get("MELOS_MQTT_USER")
    password = unquote(url.password or "") or mqtt.password or os.environ.get("MELOS_MQTT_PASSWORD")
    return Broker(url.hostname, port, user, password, _tls(mqtt) if secure else None)


def _tls(mqtt: Mqtt) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=mqtt.ca_file)
    except OSError as error:
        raise InputError(
            f"Cannot read the certificate {mqtt.ca_file}. Give the broker's authority as a PEM file."
        ) from error
