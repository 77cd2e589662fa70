package org.tapeloop.fc.auth;

import io.netty.buffer.ByteBuf;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The message codes of AUTH_ELS that DH-CHAP uses. {@link #toString} is FC-SP's name. */
public enum AuthCode {
    NEGOTIATE(0x0B, "AUTH_Negotiate"),
    CHALLENGE(0x10, "DHCHAP_Challenge"),
    REPLY(0x11, "DHCHAP_Reply"),
    SUCCESS(0x12, "DHCHAP_Success"),
    REJECT(0x0A, "AUTH_Reject");

    private static final int AT = 2;

    final int code;
    private final String text;

    AuthCode(int code, String text) {
        this.code = code;
        this.text = text;
    }

    /** Of an AUTH_ELS payload; null for any other code. */
    public static @Nullable AuthCode of(ByteBuf payload) {
        int code = payload.readableBytes() > AT ? payload.getUnsignedByte(payload.readerIndex() + AT) : -1;
        return Stream.of(values()).filter(each -> each.code == code).findFirst().orElse(null);
    }

    @Override
    public String toString() {
        return text;
    }
}
