"""The S3 server of the tests: SeaweedFS on loopback, or the one that IRFSERVE_TEST_S3 names."""

import os
import subprocess
import uuid
from pathlib import Path

import boto3
from botocore.config import Config
from harness import ENV, Store, call, free_ports, listening, require_program, wait_for


class S3Server:
    """Each store is a new bucket. `close` removes them."""

    def __init__(self, endpoint, key, secret):
        self.endpoint, self.buckets = endpoint, []
        self.keys = {"AWS_ACCESS_KEY_ID": key, "AWS_SECRET_ACCESS_KEY": secret}
        self.client = boto3.client(
            "s3",
            endpoint_url=endpoint,
            region_name="us-east-1",
            aws_access_key_id=key,
            aws_secret_access_key=secret,
            config=Config(request_checksum_calculation="when_required", proxies={}),
        )

    def new_store(self, prefix="some/prefix", **options):
        self.bucket = f"irfserve-test-{uuid.uuid4().hex}"
        self.client.create_bucket(Bucket=self.bucket, **options)
        self.buckets.append(self.bucket)
        return Store(f"s3://{self.bucket}/{prefix}", self.keys | {"IRFSERVE_S3_ENDPOINT": self.endpoint})

    def close(self):
        for bucket in self.buckets:
            for page in self.client.get_paginator("list_objects_v2").paginate(Bucket=bucket):
                for each in page.get("Contents", []):
                    self.client.delete_object(Bucket=bucket, Key=each["Key"])
            self.client.delete_bucket(Bucket=bucket)


class SeaweedFS(S3Server):
    """`weed server` has the parts of docker-compose.yml's `weed mini`, less an admin server that ignores -ip.bind."""

    def __init__(self, folder):
        names = [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")]
        self.folder, self.ports = folder, dict(zip(names, free_ports(len(names)), strict=True))
        self.program = require_program("weed")
        super().__init__(f"http://127.0.0.1:{self.ports['s3.port']}", "test", "test-secret")
        self.start()

    def start(self):
        flags = self.ports | {
            "dir": self.folder,
            "ip": "127.0.0.1",
            "ip.bind": "127.0.0.1",
            "s3.port.iceberg": 0,
            "master.telemetry": "false",
            "master.peers": "none",
            # Each bucket takes volumes of its own.
            "master.volumeSizeLimitMB": 1024,
            "volume.max": 1000,
        }
        command = [self.program, "server", "-s3", *(f"-{name}={value}" for name, value in flags.items())]
        path = self.folder / "weed.log"
        with path.open("w") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, env=ENV | self.keys, stdout=log, stderr=log)
        expected = {("127.0.0.1", port) for port in self.ports.values()}
        try:
            wait_for(lambda: self.process.poll() is not None or listening(self.process) >= expected)
            assert self.process.poll() is None, path.read_text()
            assert listening(self.process) == expected
            wait_for(lambda: call("GET", f"{self.endpoint}/healthz").ok)
        except BaseException:
            self.close()
            raise

    def shell(self, *lines):
        master = f"-master=127.0.0.1:{self.ports['master.port']}.{self.ports['master.port.grpc']}"
        script = "\n".join(lines) + "\n"
        subprocess.run(
            [self.program, "shell", master], input=script, text=True, cwd=self.folder, check=True, timeout=60
        )

    def close(self):
        self.process.kill()
        self.process.wait()
        for name, port in self.ports.items():
            Path(f"/tmp/seaweedfs-{name.replace('.port', '').replace('.', '-')}-{port}.sock").unlink(missing_ok=True)


def open_server(folder):
    if endpoint := os.environ.get("IRFSERVE_TEST_S3"):
        return S3Server(endpoint, os.environ["IRFSERVE_TEST_S3_KEY"], os.environ["IRFSERVE_TEST_S3_SECRET"])
    return SeaweedFS(folder)
