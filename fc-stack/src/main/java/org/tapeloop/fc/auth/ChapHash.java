package org.tapeloop.fc.auth;

/** The hash functions of DH-CHAP, the most preferred first. {@link #toString} is the name in a configuration. */
public enum ChapHash {
    SHA_512(9, "sha-512", 64),
    SHA_384(8, "sha-384", 48),
    SHA_256(7, "sha-256", 32),
    SHA_1(6, "sha-1", 20),
    MD5(5, "md5", 16);

    final int identifier;

    /** The length of a digest, and so of a challenge and a response. */
    final int bytes;

    private final String text;

    ChapHash(int identifier, String text, int bytes) {
        this.identifier = identifier;
        this.text = text;
        this.bytes = bytes;
    }

    @Override
    public String toString() {
        return text;
    }
}
