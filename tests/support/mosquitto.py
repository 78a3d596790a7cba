"""A real Mosquitto on loopback, and a client that watches it."""

import getpass
import signal
import socket
import subprocess
import threading

from tests.peers import require
from tests.support.waiting import PATIENCE, free_port, wait_for


class Mosquitto:
    """`login` is (user, password). With `tls`, `certificate` is the file that a client must trust."""

    def __init__(self, folder, login=None, tls=False):
        self.port = free_port()
        self.url = f"{'mqtts' if tls else 'mqtt'}://127.0.0.1:{self.port}"
        self.login, self.certificate = login, folder / "broker.pem" if tls else None
        self._watchers = []
        lines = [f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1"]
        lines.append(f"allow_anonymous {'false' if login else 'true'}")
        if login:
            _run(require("mosquitto_passwd"), "-c", "-b", folder / "passwords", *login)
            lines.append(f"password_file {folder / 'passwords'}")
        if tls:
            _run(
                *(require("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"),
                *("-nodes", "-days", "2", "-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"),
                *("-keyout", folder / "broker.key", "-out", self.certificate),
            )
            lines += [f"certfile {self.certificate}", f"keyfile {folder / 'broker.key'}"]
        self._config = folder / "mosquitto.conf"
        self._config.write_text("\n".join(lines) + "\n")
        self.start()

    def start(self):
        self._process = subprocess.Popen(
            [require("mosquitto"), "-c", self._config], stderr=subprocess.DEVNULL
        )
        wait_for(self._answers, "Mosquitto to listen")

    def stop(self):
        self._process.kill()
        self._process.wait()

    def freeze(self):
        """Connections stay open and nothing answers, as when a cable is pulled."""
        self._process.send_signal(signal.SIGSTOP)

    def watch(self):
        self._watchers.append(Watcher(self))
        return self._watchers[-1]

    def close(self):
        for watcher in self._watchers:
            watcher.close()
        self.stop()

    def _answers(self):
        assert self._process.poll() is None, "Mosquitto refused its configuration"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Watcher:
    """Subscribed to every topic."""

    def __init__(self, broker):
        import paho.mqtt.client as paho

        self.messages = []
        subscribed = threading.Event()
        self._client = client = paho.Client(paho.CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        if broker.login:
            client.username_pw_set(*broker.login)
        if broker.certificate:
            client.tls_set(str(broker.certificate))
        client.on_connect = lambda *_: client.subscribe("#")
        client.on_subscribe = lambda *_: subscribed.set()
        client.on_message = lambda _client, _data, message: self.messages.append(message)
        client.connect("127.0.0.1", broker.port)
        client.loop_start()
        assert subscribed.wait(PATIENCE)

    def publish(self, topic, payload=b"", retain=False):
        self._client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(PATIENCE)

    def post(self, topic, payload):
        """As a fader does: with no wait for an answer."""
        self._client.publish(topic, payload)

    def at(self, topic):
        return [message.payload for message in list(self.messages) if message.topic == topic]

    def wait(self, topic, count=1):
        wait_for(lambda: len(self.at(topic)) >= count, f"{count} of {topic}")
        return self.at(topic)

    def close(self):
        self._client.disconnect()
        self._client.loop_stop()


def _run(*command):
    subprocess.run(command, check=True, capture_output=True)
