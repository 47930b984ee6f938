"""A JupyterHub for one class, with a Unix account for each person. See docs/hub.md."""

from predprey_course.grading.hub import configure

c = get_config()  # type: ignore[name-defined]  # noqa: F821 (JupyterHub supplies it)
configure(
    c,
    group="predprey",  # its members may log in, with their Unix passwords
    instructors={"teacher": "~/my-class"},  # each instructor's login and class folder
    exchange="/srv/nbgrader/exchange",  # the same as c.Exchange.root in nbgrader_config.py
)

# Reachable from this machine only. Passwords must not cross a network without HTTPS, so to open
# it up, use "https://:443" and set the two lines below.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
# c.JupyterHub.ssl_cert = "/etc/ssl/certs/hub.pem"
# c.JupyterHub.ssl_key = "/etc/ssl/private/hub.key"
