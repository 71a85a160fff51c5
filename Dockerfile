FROM python:3.12-slim AS build
RUN python -m venv /opt/omloop
COPY requirements.lock .
RUN /opt/omloop/bin/pip install --no-cache-dir --requirement requirements.lock
COPY . /source
RUN /opt/omloop/bin/pip install --no-cache-dir --constraint /source/requirements-dev.lock \
    "/source[roads]"

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 omloop \
    && install -d -o omloop -g omloop /data /cache /home/omloop/.cache
COPY --from=build /opt/omloop /opt/omloop
ENV PATH=/opt/omloop/bin:$PATH \
    OMLOOP_DATA_DIR=/data \
    OMLOOP_CACHE_DIR=/cache \
    NUMBA_CACHE_DIR=/home/omloop/.cache/numba
USER 10001
WORKDIR /home/omloop
# numba keys its cache by processor model. On another model, a starting worker compiles again.
RUN python -P -m solver.warm
EXPOSE 8000
ENTRYPOINT ["omloop"]
CMD ["serve", "--host", "0.0.0.0"]
