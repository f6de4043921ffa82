"""The real nginx with deploy/nginx/site.conf, on loopback."""

import contextlib
import subprocess

from harness import ROOT, Client, free_port, require_program, wait_for

CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    upstream irfserve {{ {servers} keepalive 64; }}
    {site}
}}
"""


@contextlib.contextmanager
def nginx_before(ports, folder):
    port = free_port()
    site = (ROOT / "deploy/nginx/site.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    servers = " ".join(f"server 127.0.0.1:{each} max_fails=0;" for each in ports)
    (folder / "nginx.conf").write_text(CONFIG.format(servers=servers, site=site))
    with subprocess.Popen([require_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as nginx:
        try:
            # It writes this file once it has its port.
            wait_for(lambda: nginx.poll() is not None or (folder / "nginx.pid").exists())
            assert nginx.poll() is None, (folder / "error.log").read_text()
            yield Client(f"http://127.0.0.1:{port}")
        finally:
            nginx.kill()
