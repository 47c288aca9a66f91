"""Our studio protocols against other people's. All traffic stays on loopback."""

import asyncio
import ctypes
import json
import math
import os
import socket
import subprocess
import sys
import threading
import time
import xml.etree.ElementTree as ET
from contextlib import contextmanager
from pathlib import Path

import motioncapture
import pytest
import qtm_rt
from natnet import NatNetClient
from pythonosc.osc_packet import OscPacket
from pythonosc.udp_client import SimpleUDPClient
from websockets.sync.client import connect

ROOT = Path(__file__).resolve().parents[2]
CAPTURES = ROOT.parent / "shared/tracking/captures/natnet-3.0"
RECORDING = ROOT / "crates/mocap/tests/samples/recording-1.jsonl"
LOOPBACK = "127.0.0.1"
PATIENCE = 30


@contextmanager
def planewright(*arguments):
    command = [os.environ["PLANEWRIGHT"], *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(2 * PATIENCE, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


def free_port(kind):
    with socket.socket(type=kind) as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


def served_port(simulator):
    return int(simulator.stdout.readline().split(":")[2].split("?")[0])


def wait_until(is_done, step):
    deadline = time.monotonic() + PATIENCE
    while not is_done():
        assert time.monotonic() < deadline
        step()
        time.sleep(0.005)


def replay_motive(server, destination=None, midway=lambda: None):
    """Answers as the captured Motive did, and then sends its 518 frames at 120 Hz."""
    server.settimeout(PATIENCE)
    answers = {0: "serverinfo_packet_v3.bin", 4: "modeldef_packet_v3.bin"}
    while answers:
        request, client = server.recvfrom(2048)
        if request[0] in answers:
            server.sendto((CAPTURES / answers.pop(request[0])).read_bytes(), client)
    frames = (CAPTURES / "traffic_frames.bin").read_bytes()
    for index in range(518):
        time.sleep(1 / 120)
        server.sendto(frames[336 * index : 336 * (index + 1)], destination or client)
        if index == 400:
            midway()


def test_real_natnet_frames_and_an_osc_press_place_an_element():
    osc_port = free_port(socket.SOCK_DGRAM)
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind((LOOPBACK, 0))
        natnet = f"natnet://{LOOPBACK}:{server.getsockname()[1]}?unicast"
        sources = ["--source", natnet, "--source", f"osc://{LOOPBACK}:{osc_port}"]
        with planewright("--headless", "--listen", f"{LOOPBACK}:0", *sources) as modeller:
            url = modeller.stderr.readline().split()[-1]
            remote = SimpleUDPClient(LOOPBACK, osc_port)
            replay_motive(server, midway=lambda: [remote.send_message("/wii/1/button/A", level) for level in (1, 0)])
            with connect(url, proxy=None) as client:
                client.send('{"type": "get_scene"}')
                [element] = json.loads(client.recv())["scene"]["elements"]
    # With Y up, the body is at (0.17444, 1.44713, -0.73431), and its own up is 6.8 degrees off plumb.
    assert element["position"] == pytest.approx([0.17444, 0.73431, 1.44713], abs=1e-4)
    x, y, z, w = -0.05457, 0.50996, 0.04370, -0.85735
    up = [2 * (x * y - z * w), -2 * (y * z + x * w), 1 - 2 * (x * x + z * z)]
    assert math.degrees(math.acos(sum(a * b for a, b in zip(element["normal"], up)))) < 0.5


def multicast_session():
    for command in ["link set lo up multicast on", "route add 224.0.0.0/4 dev lo"]:
        subprocess.run(["ip", *command.split()], check=True)
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind((LOOPBACK, 1510))
        with planewright("track", f"natnet://{LOOPBACK}", "--raw", "--count", 20) as track:
            replay_motive(server, destination=("239.255.42.99", 1511))
            print(track.stdout.readline())


def test_multicast_in_a_network_namespace_of_its_own():
    namespace = ["unshare", "--net"] if os.geteuid() == 0 else ["unshare", "--net", "--map-root-user"]
    if subprocess.run([*namespace, "true"], check=False).returncode != 0:
        pytest.skip("this user may not make a network namespace")
    pose = json.loads(subprocess.check_output([*namespace, sys.executable, __file__]))
    assert pose["device"] == "RaceQuad"
    assert pose["position"] == pytest.approx([0.17444, 1.44713, -0.73431], abs=1e-4)


class Timeval(ctypes.Structure):
    _fields_ = (("seconds", ctypes.c_long), ("microseconds", ctypes.c_long))


def test_we_read_the_reference_vrpn_server():
    library, port = ctypes.CDLL(motioncapture.__file__), free_port(socket.SOCK_STREAM)
    create = library._Z29vrpn_create_server_connectionPKcS0_S0_
    create.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(create(f"{LOOPBACK}:{port}".encode(), None, None))
    tracker = ctypes.create_string_buffer(1 << 16)
    library._ZN19vrpn_Tracker_ServerC1EPKcP15vrpn_Connectioni(tracker, b"My Disc", connection, 1)
    position, rotation = (ctypes.c_double * 3)(0.5, 1.25, -2), (ctypes.c_double * 4)(0.1, 0.3, -0.3, 0.9)

    def report():
        library._ZN19vrpn_Tracker_Server11report_poseEi7timevalPKdS2_j(tracker, 0, Timeval(7, 5), position, rotation, 4)
        library._ZN18vrpn_Connection_IP8mainloopEPK7timeval(connection, None)

    with planewright("track", f"vrpn://My Disc@{LOOPBACK}:{port}", "--count", 3) as track:
        wait_until(lambda: track.poll() is not None, report)
        pose = json.loads(track.stdout.readline())
    assert (pose["device"], pose["position"], pose["time"]) == ("My Disc", [0.5, 2, 1.25], 7.000005)
    assert pose["rotation"] == pytest.approx([0.1, 0.3, 0.3, 0.9])


@pytest.mark.parametrize("version", ["3.0", "4.0", "4.1"])
def test_the_natnet_client_reads_our_simulator(version):
    frames, descriptions = [], []
    with planewright("simulate", RECORDING, "--natnet", 0, "--natnet-version", version) as simulator:
        client = NatNetClient(LOOPBACK, LOOPBACK, command_port=served_port(simulator), use_multicast=False)
        client.on_data_frame_received_event.handlers.append(frames.append)
        client.on_data_description_received_event.handlers.append(descriptions.append)
        with client:
            client.request_modeldef()
            wait_until(lambda: len(frames) >= 3 and descriptions, client.update_sync)
    assert [body.name for body in descriptions[0].rigid_bodies] == ["disc & <co>", "head"]
    disc = frames[0].rigid_bodies[0]
    assert [*disc.pos, *disc.rot] == pytest.approx([1, 1.5, -2, 0.1, -0.3, -0.3, 0.9])
    assert [frame.rigid_bodies[0].tracking_valid for frame in frames[:3]] == [True, True, False]
    assert frames[0].labeled_markers[0].pos == pytest.approx((0.5, 1, 0.25))
    assert frames[2].suffix.timestamp == pytest.approx(0.02)


def test_the_qualisys_client_reads_our_simulator():
    async def listen(port):
        connection, packets = await qtm_rt.connect(LOOPBACK, port), asyncio.Queue()
        parameters = await connection.get_parameters(["6d"])
        await connection.stream_frames(components=["6d"], on_packet=packets.put_nowait)
        return parameters, await packets.get()

    with planewright("simulate", RECORDING, "--qtm", 0) as simulator:
        parameters, packet = asyncio.run(asyncio.wait_for(listen(served_port(simulator)), PATIENCE))
    assert [name.text for name in ET.fromstring(parameters).findall("The_6D/Body/Name")] == ["disc & <co>", "head"]
    position, rotation = packet.get_6d()[1][0]
    # The first column is where the quaternion (0.1, 0.3, -0.3, 0.9) takes the X axis.
    assert [*position, *rotation.matrix[:3]] == pytest.approx([1000, 2000, 1500, 0.64, -0.48, -0.6])


def test_we_read_vmc_from_python_osc():
    port = free_port(socket.SOCK_DGRAM)
    performer = SimpleUDPClient(LOOPBACK, port)

    def perform():
        performer.send_message("/VMC/Ext/Bone/Pos", ["Hips", 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0])
        performer.send_message("/VMC/Ext/Tra/Pos/Local", ["LHR-1", 0.5, 1.25, 2.0, 0.1, 0.3, -0.3, 0.9])
        performer.send_message("/VMC/Ext/Con", [1, "ClickTrigger", 1, 0, 0, 0.0, 0.0, 0.0])

    with planewright("track", f"vmc://{LOOPBACK}:{port}", "--count", 10) as track:
        wait_until(lambda: track.poll() is not None, perform)
        messages = {message["type"]: message for message in map(json.loads, track.stdout)}
    pose, button = messages["pose"], messages["button"]
    # Y and Z change places, which is a mirror and so reverses each turn.
    assert pose["device"] == "LHR-1"
    assert [*pose["position"], *pose["rotation"]] == pytest.approx([0.5, 2, 1.25, -0.1, 0.3, -0.3, 0.9])
    assert (button["device"], button["button"], button["pressed"]) == ("left controller", "A", True)


def test_python_osc_reads_our_vmc():
    messages = {}
    with socket.socket(type=socket.SOCK_DGRAM) as marionette:
        marionette.bind((LOOPBACK, 0))
        marionette.settimeout(PATIENCE)
        with planewright("simulate", RECORDING, "--vmc", marionette.getsockname()[1]):
            while "/VMC/Ext/Con" not in messages:
                for timed in OscPacket(marionette.recv(2048)).messages:
                    messages.setdefault(timed.message.address, timed.message.params)
    for address in ["/VMC/Ext/Tra/Pos", "/VMC/Ext/Tra/Pos/Local"]:
        assert messages[address] == pytest.approx(["disc & <co>", 1, 1.5, 2, -0.1, 0.3, -0.3, 0.9])
    assert messages["/VMC/Ext/Con"] == [1, "ClickTrigger", 0, 0, 0, 0, 0, 0]


if __name__ == "__main__":
    multicast_session()
