package org.tapeloop.adapter.isp;

/** The completion statuses of queue entries. */
enum Completion {
    COMPLETE(0x00),
    DMA_ERROR(0x02),
    TRANSPORT_ERROR(0x03),
    ABORTED(0x05),
    TIMEOUT(0x06),
    DATA_OVERRUN(0x07),
    ABORTED_BY_TARGET(0x13),
    DATA_UNDERRUN(0x15),
    PORT_UNAVAILABLE(0x28),
    PORT_LOGGED_OUT(0x29),
    PORT_CHANGED(0x2A),
    /** The entry's own fields say more. */
    ERROR(0x31);

    final int code;

    Completion(int code) {
        this.code = code;
    }
}
