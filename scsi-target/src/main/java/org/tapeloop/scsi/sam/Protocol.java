package org.tapeloop.scsi.sam;

import java.util.Arrays;

/** A SCSI transport protocol, with SPC-4's protocol identifier. */
public enum Protocol {
    FIBRE_CHANNEL(0x0),
    ISCSI(0x5);

    private final int identifier;

    Protocol(int identifier) {
        this.identifier = identifier;
    }

    /** Throws IllegalArgumentException for any other protocol's identifier. */
    public static Protocol of(int identifier) {
        return Arrays.stream(values())
                .filter(protocol -> protocol.identifier == identifier)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("unknown protocol identifier " + identifier));
    }

    public int identifier() {
        return identifier;
    }
}
