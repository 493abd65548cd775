#!/usr/bin/env python3
"""Copies a PFA font from standard input with its private part decrypted, as a seed for fuzzing."""

import sys


def decrypt(cipher: bytes) -> bytes:
    key, plain = 55665, bytearray()
    for byte in cipher:
        plain.append(byte ^ (key >> 8))
        key = ((byte + key) * 52845 + 22719) & 0xFFFF
    return bytes(plain)


def main() -> None:
    head, mark, rest = sys.stdin.buffer.read().partition(b"eexec\n")
    digits = rest.split(b"0" * 64)[0]
    sys.stdout.buffer.write(head + mark + decrypt(bytes.fromhex(digits.decode())))


if __name__ == "__main__":
    main()
