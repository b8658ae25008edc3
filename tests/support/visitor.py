"""A visitor without a browser: loads a lesson and speaks to its widgets over the same websocket that a page uses."""

import contextlib
import json
import queue
import re
import secrets
import threading
import time

import websocket
from jupyter_server.services.kernels.connection.base import deserialize_msg_from_ws_v1, serialize_msg_to_ws_v1


def framed(kind, content, channel="shell", buffers=()):
    header = {"msg_id": secrets.token_hex(8), "msg_type": kind, "version": "5.3"}
    return serialize_msg_to_ws_v1(
        [*(json.dumps(part).encode() for part in (header, {}, {}, content)), *buffers], channel
    )


class Visitor:
    def __init__(self, server, lesson, screen=(900, 1)):
        status, page = server.get(server.page(lesson))
        assert status == 200, page[-500:]
        self.server, self.kernel_id = server, re.search(r'"kernelId": "([\w-]+)"', page)[1]
        found = map(json.loads, re.findall(r'<div data-widget><script type="application/json">(.*?)</script>', page))
        self.forms = {widget["address"]: widget["form"] for widget in found}
        self.explorers = {form["title"]: address for address, form in self.forms.items() if "controls" in form}
        self.held = {address: {"screen": screen, "axes": []} for address in self.explorers.values()}
        self.name, self.bytes, self.answer = secrets.token_hex(16), 0, {}
        address = f"ws{server.url[4:]}api/kernels/{self.kernel_id}/channels?session_id={self.name}&token={server.token}"
        self.socket = websocket.create_connection(
            address, timeout=300, http_no_proxy=["127.0.0.1"], skip_utf8_validation=True
        )
        self.inbox = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        """Always, as a browser does: the server drops a client that leaves its pings unanswered."""
        with contextlib.suppress(websocket.WebSocketException, OSError):
            while raw := self.socket.recv():
                self.bytes += len(raw)
                self.inbox.put(raw)
        self.inbox.put(None)

    def send(self, kind, content, channel="shell", buffers=()):
        self.socket.send_binary(framed(kind, content, channel, buffers))

    def post(self, widget, type, content=None, **fields):
        """Send a request to a widget, by its title or address, without waiting. Returns its turn."""
        address, turn = self.explorers.get(widget, widget), secrets.token_hex(8)
        data = {"widget": address, "type": type, "turn": turn, "fields": fields, "held": self.held.get(address, {})}
        data["home"] = self.forms[address].get("home", False)
        self.send("comm_msg", {"comm_id": self.name, "data": data}, buffers=[] if content is None else [content])
        return turn

    def receive(self):
        raw = self.inbox.get(timeout=300)
        assert raw is not None, "the server closed the connection"
        return json.loads(deserialize_msg_from_ws_v1(raw)[1][3])["data"]

    def request(self, widget, type, **fields):
        """The widget's state once it has done what was asked. `answer` then holds the whole reply."""
        turn = self.post(widget, type, **fields)
        while (answer := self.receive()).get("turn") != turn:
            pass
        self.answer, state = answer, answer["state"]
        if held := self.held.get(answer["widget"]):
            held["settings"] = state["link"]
            held["pins"] = [{name: pin[name] for name in ("letter", "settings", "data")} for pin in state["pins"]]
            held |= {"trial": state["trial"]} if "trial" in state else {}
            if picture := state.get("picture"):
                axes = [key for key in held["axes"] if key != picture["key"]]
                held |= {"picture": picture["name"], "axes": [*axes, picture["key"]][-12:]}
        return state

    def finish(self, widget):
        """The state once its long work is over."""
        for _ in range(3000):
            if not (state := self.request(widget, "look"))["work"]:
                return state
            time.sleep(state["work"]["pause"])
        raise TimeoutError

    def leave(self):
        with contextlib.suppress(websocket.WebSocketException, OSError):
            self.socket.send_close()
        self.socket.abort()
        self.socket.shutdown()
