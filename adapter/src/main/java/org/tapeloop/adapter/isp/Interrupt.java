package org.tapeloop.adapter.isp;

/**
 * One interrupt of the RISC to the host.
 *
 * @param type the low byte of the host status register
 * @param mailboxes what the outgoing mailbox registers hold until the driver clears it
 */
@SuppressWarnings("ArrayRecordComponent") // passed on, never compared
record Interrupt(int type, int[] mailboxes) {
    static final int MAILBOX_SUCCESS = 0x10;
    static final int MAILBOX_FAILURE = 0x11;
    static final int EVENT = 0x12;
    static final int RESPONSES = 0x13;

    /** The response queue has new entries. The mailboxes stay as they are. */
    static final Interrupt RESPONSE_QUEUE = new Interrupt(RESPONSES, new int[0]);
}
