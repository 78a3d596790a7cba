"""This module connects the engine to an MQTT broker. Playing never waits for the broker."""

import asyncio
import json
import logging
import socket
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

import aiomqtt

from melos_live.automation.mappings import ControlMapping
from melos_live.errors import InputError
from melos_live.formats.show.values import Mqtt
from melos_live.live.controls.table import CONTROLS
from melos_live.live.engine import Engine
from melos_live.live.events import Event
from melos_live.ports import addresses
from melos_live.ports.mqtt.broker import broker_of
from melos_live.ports.mqtt.payloads import arguments_of, publication_of, value_of

_LONGEST_QUEUE = 2000
_STALE_SECONDS = 2.0
_FIRST_RETRY, _SLOWEST_RETRY = 0.25, 10.0
_GRACE_SECONDS = 1.0  # Starting and ending wait this long for the broker.
_ONLINE, _OFFLINE = json.dumps({"status": "online"}), json.dumps({"status": "offline"})
_SEND_ONLY = json.dumps({"status": "send-only"})
_QUIET = logging.Logger("mqtt", logging.CRITICAL + 1)


class MqttClient:
    """A client publishes the engine's events under its own prefix, and reconnects when the broker is lost.

    If it `obeys`, it takes input under that prefix and the common one.
    """

    ahead = 0.0

    def __init__(
        self, engine: Engine, mqtt: Mqtt, obeys: bool, mapped: Sequence[tuple[str, ControlMapping]] = ()
    ) -> None:
        self._mapped = mapped
        self._engine, self._broker, self._prefix = engine, broker_of(mqtt), mqtt.prefix
        self._roots = {mqtt.prefix, mqtt.common} if obeys else set()
        self._outbox: asyncio.Queue[tuple[float, str, object] | None] = asyncio.Queue(_LONGEST_QUEUE)
        self._has_tried = asyncio.Event()
        self._online = False
        self._task: asyncio.Task[None]

    async def __aenter__(self) -> Self:
        self._engine.attach(self)
        self._task = asyncio.create_task(self._stay_connected())
        with suppress(TimeoutError):
            await asyncio.wait_for(self._has_tried.wait(), _GRACE_SECONDS)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        self._queue(None)
        await asyncio.wait([self._task], timeout=_GRACE_SECONDS if self._online else 0)
        self._task.cancel()
        await asyncio.wait([self._task], timeout=_GRACE_SECONDS)

    def handle(self, event: Event) -> None:
        if publication := publication_of(event):
            self._queue((event.time, *publication))

    def _queue(self, item: tuple[float, str, object] | None) -> None:
        if self._outbox.full():
            self._outbox.get_nowait()
        self._outbox.put_nowait(item)

    async def _stay_connected(self) -> None:
        delay = _FIRST_RETRY
        while True:
            try:
                await self._run_connection()
                return
            except Exception as error:  # paho lets socket and TLS errors through as they are.
                if self._online or not self._has_tried.is_set():
                    self._engine.report(self._explain(error))
                delay = _FIRST_RETRY if self._online else min(delay * 2, _SLOWEST_RETRY)
                self._online = False
                self._has_tried.set()
            await asyncio.sleep(delay)

    def _explain(self, error: Exception) -> str:
        if self._online:
            return f"lost the MQTT broker {self._broker}; playing goes on, and it is tried again"
        cure = "that it runs there"
        if isinstance(error, aiomqtt.MqttCodeError):
            cure = "the user name and password"
        elif "CERTIFICATE" in str(error):
            cure = "its certificate, given by --mqtt-ca"
        return f"cannot connect to the MQTT broker {self._broker} ({error}); check {cure}; still trying"

    async def _run_connection(self) -> None:
        broker, status = self._broker, f"{self._prefix}/status"
        client = aiomqtt.Client(
            broker.host,
            broker.port,
            username=broker.user,
            password=broker.password,
            tls_context=broker.tls,
            will=aiomqtt.Will(status, _OFFLINE, qos=1, retain=True),
            keepalive=10,
            timeout=5,
            max_queued_incoming_messages=_LONGEST_QUEUE,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            logger=_QUIET,
        )
        async with client:
            await client.publish(status, await self._subscribe(client), qos=1, retain=True)
            if self._has_tried.is_set():
                self._engine.report(f"the MQTT broker {broker} is back")
            self._online = True
            self._has_tried.set()
            tasks = [asyncio.create_task(self._receive(client)), asyncio.create_task(self._publish(client))]
            try:
                done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                done.pop().result()
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)
            # The broker publishes the will only for a connection that breaks.
            await client.publish(status, _OFFLINE, qos=1, retain=True)

    async def _subscribe(self, client: aiomqtt.Client) -> str:
        """Returns the status to publish. A broker may refuse any topic, and keep the connection."""
        topics = [f"{root}/{rest}" for root in sorted(self._roots) for rest in ("+", "+/+")]
        topics += sorted({topic for topic, _ in self._mapped} - set(topics))
        codes = await client.subscribe([(topic, 1) for topic in topics]) if topics else []
        refused = [topic for topic, code in zip(topics, codes, strict=False) if code not in (0, 1, 2)]
        if refused:
            self._engine.report(
                f"the MQTT broker {self._broker} refuses the subscription to {', '.join(refused)}, so "
                "no input comes from there; let this user read it in the broker's access list, and restart"
            )
        return _SEND_ONLY if refused and refused == topics else _ONLINE

    async def _publish(self, client: aiomqtt.Client) -> None:
        while item := await self._outbox.get():
            due, path, value = item
            # What happened while the broker was away is no longer news.
            if self._engine.clock.now() - due < _STALE_SECONDS:
                payload = json.dumps(value, ensure_ascii=False).encode(errors="replace")
                await client.publish(f"{self._prefix}/{path}", payload)

    async def _receive(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            topic = message.topic.value
            if mappings := [mapping for own, mapping in self._mapped if message.topic.matches(own)]:
                for mapping in mappings:
                    mapping.take(value_of(message.payload))
                continue
            root = next((root for root in self._roots if topic.startswith(root + "/")), topic)
            path = topic[len(root) + 1 :].split("/")
            if addresses.is_output(path) or not (target := addresses.input_of(path)):
                continue
            # A retained control is a setting to take up; a retained command was obeyed long ago.
            if message.retain and target[1] not in CONTROLS:
                continue
            try:
                self._engine.send(*target, *arguments_of(target[1], message.payload), origin="mqtt")
            except InputError as error:
                self._engine.report(f"{target[1][:40]}: {error}")
