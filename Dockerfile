FROM python:3.12-slim-bookworm AS build
RUN python -m venv /opt/wastebank
ENV PATH=/opt/wastebank/bin:$PATH
WORKDIR /source
COPY requirements.lock .
RUN pip install --no-cache-dir --no-deps --requirement requirements.lock
COPY . .
RUN pip install --no-cache-dir --no-deps .

FROM python:3.12-slim-bookworm
RUN useradd --uid 10001 --create-home wastebank \
    && install -d -o wastebank -g wastebank /var/lib/wastebank /var/cache/wastebank
COPY --from=build /opt/wastebank /opt/wastebank
ENV PATH=/opt/wastebank/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    WASTEBANK_DATA_DIR=/var/lib/wastebank \
    WASTEBANK_CACHE_DIR=/var/cache/wastebank
USER 10001
WORKDIR /home/wastebank
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
ENTRYPOINT ["wastebank"]
CMD ["serve", "--host", "0.0.0.0"]
