# .ci/check_image.py carries out these steps without Docker, so keep to the forms that it reads.

FROM python:3.11-slim-bookworm AS build
# scikit-fda needs fdasrsf, which has no wheel for ARM and is compiled there.
RUN apt-get update && apt-get install -y --no-install-recommends build-essential libopenblas-dev pkg-config
COPY . /src
RUN python -m venv /opt/formcurve
RUN /opt/formcurve/bin/pip wheel --quiet --no-cache-dir --no-deps --wheel-dir /src/dist /src
RUN /opt/formcurve/bin/pip install --quiet --no-cache-dir --constraint /src/requirements.txt /src/dist/formcurve-*.whl

FROM python:3.11-slim-bookworm
RUN apt-get update && apt-get install -y --no-install-recommends libopenblas0 && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --create-home formcurve && install -d -o formcurve -m 700 /data
COPY --from=build /opt/formcurve /opt/formcurve
ENV PATH=/opt/formcurve/bin:$PATH FORMCURVE_HOME=/data PYTHONUNBUFFERED=1
USER 10001
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1:8050'); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
CMD ["formcurve", "serve", "--host", "0.0.0.0", "--port", "8050"]
