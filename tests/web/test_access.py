import socket

import aiohttp
import pytest

from melos_live.errors import InputError
from melos_live.ports.web.address import link_to, token_for
from tests.web.stages import virtual_stage


@pytest.mark.slow
async def test_loopback_needs_no_token_but_its_own_host_and_origin():
    async with virtual_stage() as stage:
        assert stage.port.link == f"{stage.site}/"
        for host in ("127.0.0.1", "localhost", "[::1]"):
            assert await stage.status("/", Host=f"{host}:{stage.number}") == 200
        for host in ("rebound.example", "localhost.rebound.example", "192.0.2.1", "127.0.0.1; x"):
            assert await stage.status("/", Host=f"{host}:{stage.number}") == 403
        await (await stage.open(origin=stage.site)).next("catalogue")
        for origin in ("http://foreign.example", "http://127.0.0.1:1", "null", ""):
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await stage.open(headers={"Origin": origin})


@pytest.mark.slow
async def test_the_network_needs_the_token_of_the_link():
    async with virtual_stage("0.0.0.0") as stage:
        assert stage.query.startswith("?token=") and "0.0.0.0" not in stage.port.link
        for query in ("", "?token=", "?token=é", stage.query[:-1]):
            assert (await stage.status(f"/{query}"), await stage.status(f"/socket{query}")) == (403, 403)
            assert await stage.status(f"/sound{query}") == 403
        assert await stage.status(f"/{stage.query}", Host="192.0.2.1") == 200
        assert await stage.status(f"/{stage.query}", Host=socket.gethostname()) == 200
        assert await stage.status(f"/{stage.query}", Host="rebound.example") == 403
        await (await stage.open()).next("catalogue")


@pytest.mark.slow
async def test_only_the_pages_own_files_are_served():
    async with virtual_stage() as stage:
        async with stage.session.get(f"{stage.site}/main.js") as response:
            assert response.content_type == "text/javascript"
            assert "default-src 'self'" in response.headers["Content-Security-Policy"]
        for path in ("/server.py", "/..%2Fserver.py", "/css", "/index.html"):
            assert await stage.status(path) == 404


def test_a_token_is_fresh_unless_the_environment_fixes_it(monkeypatch):
    monkeypatch.delenv("MELOS_WEB_TOKEN", raising=False)
    assert token_for("0.0.0.0") != token_for("0.0.0.0")
    monkeypatch.setenv("MELOS_WEB_TOKEN", "gallery-room-three")
    assert (token_for("0.0.0.0"), token_for("localhost")) == ("gallery-room-three", None)
    monkeypatch.setenv("MELOS_WEB_TOKEN", "short")
    with pytest.raises(InputError, match="12 or more"):
        token_for("0.0.0.0")


def test_the_link_names_the_address_that_a_tablet_can_reach(monkeypatch):
    import ifaddr

    addresses = ("127.0.0.1", "172.17.0.1", "169.254.3.4", "192.168.1.20", ("::1", 0, 0))
    adapter = ifaddr.Adapter("eth", "eth", [ifaddr.IP(address, 8, "eth") for address in addresses])
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [adapter])
    assert link_to("0.0.0.0", 8000, "abc") == "http://192.168.1.20:8000/?token=abc"
    assert link_to("::1", 8000, None) == "http://[::1]:8000/"


def test_a_busy_port_is_one_line(melos):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        web = taken.getsockname()[1]
        serve = melos("serve", "--listen", "127.0.0.1:0", "--osc", f"127.0.0.1:{web}", "--web", web)
        assert serve.finish() == 1 and not serve.output
    assert len(serve.errors) == 1 and f"{web}: the port is in use" in serve.errors[0]
