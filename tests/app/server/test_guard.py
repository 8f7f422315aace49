import socket
import sys

import pytest
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine

from lama import LamaError
from lama_app.server.guard import Guard

ROUTES = ["/", "/ws", "/static/js/bokeh.min.js", "/favicon.ico", "/media/a"]
HANDSHAKE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    "Sec-WebSocket-Version": "13",
}
second_loopback = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")


def refusal(guard, host, url="/"):
    line = RequestStartLine("GET", url, "HTTP/1.1")
    return guard.refusal(HTTPServerRequest(start_line=line, headers=HTTPHeaders({"Host": host})))


@second_loopback
def test_it_listens_on_one_loopback_address_only(running):
    assert running.server.url == f"http://127.0.0.1:{running.server.port}/"
    assert running.ask("/").status == 200
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", running.server.port))


def test_every_route_refuses_a_foreign_host(running):
    for route in [*ROUTES, "/upload/", "/download/a"]:
        answer = running.ask(f"{route}?token={running.token}", Host="site.example", **HANDSHAKE)
        assert (route, answer.status) == (route, 403)
    assert running.tabs == []


def test_which_hosts_are_our_own():
    for host in ("localhost", "LOCALHOST:8000", "127.0.0.1:5006", "[::1]:5006"):
        assert refusal(Guard(), host) is None
    for host in ("localhost.example", "127.0.0.1.example:5006", "127.0.0.2", "site.example"):
        assert refusal(Guard(), host)


@pytest.mark.filterwarnings("ignore")
def test_a_websocket_must_come_from_our_own_page(running):
    port = running.server.port
    assert running.ask("/ws", Origin=f"http://127.0.0.1:{port}", **HANDSHAKE).status == 101
    for origin in ("http://site.example", f"http://127.0.0.1:{port + 1}", "null"):
        assert running.ask("/ws", Origin=origin, **HANDSHAKE).status == 403


def test_another_site_may_link_to_the_page_but_not_embed_it(running):
    foreign = {"Sec_Fetch_Site": "cross-site"}
    assert running.ask("/", Sec_Fetch_Mode="no-cors", **foreign).status == 403
    assert running.ask("/autoload.js?bokeh-autoload-element=1").status == 403
    assert running.tabs == []
    page = running.ask("/", Sec_Fetch_Mode="navigate", **foreign)
    policy = page.headers["Content-Security-Policy"]
    assert page.status == 200
    assert "frame-ancestors 'self'" in policy
    assert "default-src 'self'" in policy


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=%C3%A9"])
def test_private_routes_need_the_token(running, query):
    download = running.services.download_url("a.txt", lambda file: file.write(b"private"))
    assert running.ask(download).body == b"private"
    assert running.ask(download.partition("?")[0] + query).status == 403
    assert running.ask(f"/media/a{query}").status == 403
    assert running.ask(f"/upload/{query}", "PUT", b"x").status == 403


def test_each_launch_has_its_own_token(serve):
    first, second = serve(), serve()
    assert second.ask(f"/media/a?token={first.token}").status == 403
    assert second.ask(f"/media/a?token={second.token}").status == 404


@second_loopback
def test_another_address_needs_the_token_for_everything(serve):
    running = serve(address="127.0.0.2")
    assert running.server.url.endswith(f"/?token={running.token}")
    for route in ROUTES:
        assert (route, running.ask(route).status) == (route, 403)
    assert running.ask("/ws", **HANDSHAKE).status == 403
    assert running.ask("/", Cookie=f"{running.site.guard.cookie}=wrong").status == 403
    assert running.tabs == []

    welcome = running.ask(f"/?token={running.token}&recording=abc")
    assert welcome.headers["Location"] == "/?recording=abc"
    cookie, _, attributes = welcome.headers["Set-Cookie"].partition(";")
    assert "HttpOnly" in attributes
    assert running.ask("/", Cookie=cookie).status == 200
    assert running.ask("/favicon.ico", Cookie=cookie).status == 200
    assert running.ask("/", Cookie=cookie, Host="site.example").status == 403


def test_on_all_addresses_only_numbers_and_the_machines_name_are_answered():
    guard = Guard("0.0.0.0")
    url = f"/?token={guard.token}"
    assert refusal(guard, "192.0.2.7:5006", url) is None
    assert refusal(guard, socket.gethostname(), url) is None
    assert refusal(guard, "site.example", url)
    assert refusal(guard, "localhost")


def test_a_taken_port_gives_way_to_another(serve):
    first = serve()
    second = serve(port=first.server.port)
    assert second.server.port != first.server.port
    assert second.ask("/").status == 200


def test_an_address_that_cannot_be_used_is_named(serve, monkeypatch):
    def refuse(address, family):
        raise OSError(99, "Cannot assign requested address")

    monkeypatch.setattr("socket.create_server", refuse)
    with pytest.raises(LamaError, match=r"Cannot listen on 127\.0\.0\.9"):
        serve(address="127.0.0.9")
