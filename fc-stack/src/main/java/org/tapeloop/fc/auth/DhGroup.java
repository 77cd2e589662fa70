package org.tapeloop.fc.auth;

/** The Diffie-Hellman groups of DH-CHAP, the most preferred first. {@link #toString} is the name in a configuration. */
public enum DhGroup {
    DH_2048(4, 2048),
    DH_1536(3, 1536),
    DH_1024(1, 1024),
    /** No Diffie-Hellman, which leaves plain CHAP. */
    NULL(0, 0);

    final int identifier;

    /** The length of the modulus, and so of a DH value. */
    final int bytes;

    DhGroup(int identifier, int bits) {
        this.identifier = identifier;
        bytes = bits / Byte.SIZE;
    }

    @Override
    public String toString() {
        return this == NULL ? "null" : Integer.toString(bytes * Byte.SIZE);
    }
}
