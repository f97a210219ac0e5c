"""Passwords, TLS and the shipped ACL."""

import subprocess
from importlib.resources import files
from pathlib import Path

import pytest

from ctc import FileError
from hal.ports.broker import CA_FILE, PASSWORD

ACL = files("ctc.desks") / "leverman.acl"
SECRET = "hotbox-1944"


def test_the_shipped_acl_keeps_each_user_in_place(club, program, tmp_path, monkeypatch):
    broker, passwords, operator = club.broker, tmp_path / "passwords", "redding-operator"
    passwords.write_text("".join(f"{u}:{SECRET}\n" for u in ("railroad", "view", operator)))
    subprocess.run([program("mosquitto_passwd"), "-U", passwords], check=True)
    broker.stop()
    broker.settings = [f"password_file {passwords}", f"acl_file {ACL}"]
    broker.start()

    def url(user):
        return broker.url.replace("//", f"//{user}@")

    monkeypatch.setenv(PASSWORD, "wrong-one")
    with pytest.raises(FileError, match=PASSWORD) as refusal:
        club.desk("view", url("view"))
    assert "wrong-one" not in str(refusal.value)
    monkeypatch.setenv(PASSWORD, SECRET)
    railroad = club.railroad("redding", url("railroad"))
    wall, own = club.desk("view", url("view")), club.desk(operator, url(operator))
    assert "view-only" in wall.submit("lever 3 R").result(10).text
    assert "does not let" in club.desk("all", url("view")).submit("lever 3 R").result(10).text
    for user in ("view", operator):
        login = ("-u", user, "-P", SECRET)
        for post in ("all", "dispatcher"):
            broker.pub(f"leverman/command/{post}", club.envelope("lever 3 R", *login), *login)
        broker.pub("leverman/log", '{"time": 0, "kind": "alarm", "text": "forged"}', *login)
    club.do(own, "lever 2 R")
    club.do(wall, "expect lever 3 N", "expect lever 2 R")
    assert not any("forged" in event.text for event in wall.drain())
    assert not any(SECRET in event.text for event in railroad.drain())


def test_the_manual_prints_the_acl_that_is_shipped():
    assert ACL.read_text() in (Path(__file__).parents[3] / "docs/desks.md").read_text("utf-8")


def test_tls_works_only_with_a_certificate_that_is_trusted(club, program, tmp_path, monkeypatch):
    broker, key, certificate = club.broker, tmp_path / "key.pem", tmp_path / "broker.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=club"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *request.split(), *options], check=True)
    broker.stop()
    broker.settings += [f"certfile {certificate}", f"keyfile {key}"]
    broker.start()
    url = broker.url.replace("mqtt:", "mqtts:")
    with pytest.raises(FileError, match=f"not trusted.*{CA_FILE}"):
        club.desk(url=url)
    with pytest.raises(FileError, match="the broker at"):
        club.desk()
    monkeypatch.setenv(CA_FILE, str(certificate))
    club.railroad(url=url)
    club.do(club.desk(url=url), "route 2R 4Ra", "expect signal 2R clear")
