package org.tapeloop.adapter.vfio;

/**
 * The 16 bytes that start every message, little-endian.
 *
 * <pre>
 *  0  message id (2)   2  command (2)   4  size, with this header (4)   8  flags (4)   12  error number (4)
 * </pre>
 */
final class Header {
    static final int ID = 0;
    static final int COMMAND = 2;
    static final int SIZE = 4;
    static final int FLAGS = 8;
    static final int BYTES = 16;

    static final int TYPE_MASK = 0x0F;
    static final int TYPE_COMMAND = 0;
    static final int TYPE_REPLY = 1;
    static final int NO_REPLY = 0x10;
    static final int ERROR = 0x20;

    /** The most data that one message carries in either direction. */
    static final int MAX_DATA_BYTES = 64 << 10;

    /** Data follows 16 bytes that say where it belongs. */
    static final int MAX_MESSAGE_BYTES = BYTES + 16 + MAX_DATA_BYTES;

    private Header() {}
}
