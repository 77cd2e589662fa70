package org.tapeloop.iscsi;

import java.time.Duration;

/** What a portal allows its initiators. */
public final class Limits {
    /** Each target that a host logs in to takes one. */
    public static final int CONNECTIONS = 256;

    /** From the opening of a connection to the end of its login. */
    static final Duration LOGIN_TIME = Duration.ofSeconds(15);

    /** A session that is silent for this long is pinged. After a second such period it is ended. */
    static final Duration SILENCE = Duration.ofSeconds(30);

    /** All the text of one login, or of one text request. */
    static final int TEXT_BYTES = 64 * 1024;

    /** The RFC's limit on a data segment until its receiver has declared another. */
    static final int DEFAULT_SEGMENT_BYTES = 8192;

    /** Our MaxRecvDataSegmentLength and FirstBurstLength, so a block of this size can come with its command. */
    static final int SEGMENT_BYTES = 256 * 1024;

    /** The commands that a session may have open, which is the width of its CmdSN window. */
    static final int COMMANDS = 32;

    private Limits() {}
}
