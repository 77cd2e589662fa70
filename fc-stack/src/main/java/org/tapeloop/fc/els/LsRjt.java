package org.tapeloop.fc.els;

import io.netty.buffer.ByteBuf;

/** The rejects that Tapeloop gives, each a reason code and an explanation. The names label a metric. */
public enum LsRjt {
    NOT_SUPPORTED(0x0B, 0x00),
    REQUEST_NOT_SUPPORTED(0x09, 0x2C),
    INVALID_LENGTH(0x03, 0x2D),
    INVALID_OPTIONS(0x03, 0x01),
    INVALID_DATA_FIELD_SIZE(0x03, 0x07),
    INVALID_PORT_NAME(0x03, 0x0D),
    INVALID_COMMON_PARAMETERS(0x03, 0x0F),
    INVALID_ORIGINATOR(0x03, 0x15),
    INVALID_EXCHANGE(0x03, 0x17),
    INVALID_PORT_ID(0x03, 0x1F),
    AUTHENTICATION_REQUIRED(0x03, 0x48),
    /** The explanation is "invalid port or node name". */
    NOT_ALLOWED(0x09, 0x44),
    LOGIN_REQUIRED(0x09, 0x1E),
    TOO_MANY_LOGINS(0x09, 0x29),
    CANNOT_SUPPLY_DATA(0x09, 0x2A),
    BUSY(0x05, 0x00),
    IN_PROGRESS(0x0E, 0x19),
    NOT_A_NEIGHBOUR(0x20, 0x62);

    private final int reason;
    private final int explanation;

    LsRjt(int reason, int explanation) {
        this.reason = reason;
        this.explanation = explanation;
    }

    public int reason() {
        return reason;
    }

    public int explanation() {
        return explanation;
    }

    public ByteBuf encode() {
        return encode(reason, explanation);
    }

    /** A reject with any codes. */
    public static ByteBuf encode(int reason, int explanation) {
        return ElsCommand.LS_RJT.payload().writeInt(reason << 16 | explanation << 8);
    }
}
