"""Follows a campaign on Kafka, and reassembles one of its arrays.

    python3 read_topics.py BOOTSTRAP_SERVERS CAMPAIGN [ARRAY] [--once]

Needs confluent-kafka, avro and NumPy.
"""
import io
import os
import sys
import uuid
from pathlib import Path
from typing import Any, Iterator

import avro.io
import avro.schema
import numpy as np
from confluent_kafka import Consumer, KafkaError, KafkaException

SCHEMAS = {
    name: avro.schema.parse((Path(__file__).parents[2] / "schemas" / f"{name}.avsc").read_text("utf-8"))
    for name in ("status", "inverse", "chunk", "estimate")
}


def decode(schema: str, value: bytes) -> Any:
    """Avro's single-object encoding: the bytes C3 01, 8 of fingerprint, then the record."""
    if value[:2] != b"\xc3\x01":
        raise ValueError("not an Avro single object")
    return avro.io.DatumReader(SCHEMAS[schema]).read(avro.io.BinaryDecoder(io.BytesIO(value[10:])))


def records(servers: str, once: bool) -> Iterator[tuple[str, bytes, dict[str, bytes]]]:
    """The keys, values and headers of both topics from their start; with `once`, up to their present end."""
    config = {
        "bootstrap.servers": servers,
        "group.id": str(uuid.uuid4()),
        "auto.offset.reset": "earliest",
        "enable.auto.commit": False,
        "enable.partition.eof": True,
        "isolation.level": "read_committed",
    }
    if token := os.environ.get("CARPOOL_TOKEN"):
        config |= {"security.protocol": "SASL_PLAINTEXT", "sasl.mechanism": "PLAIN"}
        config |= {"sasl.username": "carpool", "sasl.password": token}
    consumer = Consumer(config)
    unread = {"carpool.status", "carpool.estimates"}
    consumer.subscribe(list(unread))
    while unread or not once:
        message = consumer.poll(1)
        if message is None:
            continue
        if message.error() and message.error().code() == KafkaError._PARTITION_EOF:
            unread.discard(message.topic())
        elif message.error():
            raise KafkaException(message.error())
        elif message.value() is not None:  # None withdraws a key
            yield message.key().decode(), message.value(), dict(message.headers() or [])
    consumer.close()


def follow(servers: str, campaign: str, array: str = "covariance", *, once: bool) -> None:
    chunks: dict[int, Any] = {}
    for key, value, headers in records(servers, once):
        if key == campaign:
            status = decode("status", value)
            print(status["decision"], status["pairs"], "pairs, error", status["error"])
            if "inverse" in headers:
                inverse = decode("inverse", headers["inverse"])
                print("  the inverse's bound is", inverse["bound"], "from", inverse["pairs"], "pairs")
        elif key.startswith(f"{campaign}/{array}/"):
            last = decode("chunk", value)
            chunks[last["index"]] = last
            parts = [chunks.get(index) for index in range(last["count"])]
            whole = [part["bytes"] for part in parts if part and part["version"] == last["version"]]
            if len(whole) == last["count"]:
                estimate = decode("estimate", b"".join(whole))
                values = np.reshape(estimate["values"], estimate["shape"])
                print(array, values.shape, "from", estimate["pairs"], "pairs, sum", values.sum())


if __name__ == "__main__":
    follow(*(word for word in sys.argv[1:] if word != "--once"), once="--once" in sys.argv)
