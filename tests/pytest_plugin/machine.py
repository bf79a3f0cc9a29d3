"""execnet's socket server, on a free port of the loopback address, which it prints first."""

from execnet.gateway_base import get_execmodel
from execnet.script import socketserver

if __name__ == "__main__":
    socketserver.execmodel = get_execmodel("thread")
    listening = socketserver.bind_and_listen("127.0.0.1:0", socketserver.execmodel)
    print(listening.getsockname()[1], flush=True)
    socketserver.startserver(listening)
