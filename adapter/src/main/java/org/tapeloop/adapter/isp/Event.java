package org.tapeloop.adapter.isp;

/** The asynchronous events that the firmware reports, by their code in mailbox 0. */
enum Event {
    SYSTEM_ERROR(0x8002),
    REQUEST_TRANSFER_ERROR(0x8003),
    RESPONSE_TRANSFER_ERROR(0x8004),
    LIP_OCCURRED(0x8010),
    LOOP_UP(0x8011),
    LOOP_DOWN(0x8012),
    PORT_DATABASE_CHANGED(0x8014),
    RSCN(0x8015),
    POINT_TO_POINT(0x8030);

    private final int code;

    Event(int code) {
        this.code = code;
    }

    /** The interrupt for this event, with these values from mailbox 1 on. */
    Interrupt with(int... values) {
        int[] mailboxes = new int[Registers.MAILBOXES];
        mailboxes[0] = code;
        System.arraycopy(values, 0, mailboxes, 1, values.length);
        return new Interrupt(Interrupt.EVENT, mailboxes);
    }
}
