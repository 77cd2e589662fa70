package org.tapeloop.adapter.isp;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.adapter.pci.PciBus;

/**
 * The registers that the driver and the firmware share, from one reset to the next: mailboxes, queue pointers and
 * interrupts. The bus's thread and the port thread both call it. A reset retires it and makes another, so nothing that
 * the old firmware still does can reach the driver.
 *
 * <pre>
 * 0C interrupt control   1C request in    24 response in    44 host status     80 mailboxes 0 to 31
 * 10 interrupt status    20 request out   28 response out   48 host command
 * </pre>
 */
final class Registers {
    static final int MAILBOXES = 32;
    static final int INTERRUPT_CONTROL = 0x0C;
    static final int HOST_COMMAND = 0x48;

    private static final int INTERRUPT_STATUS = 0x10;
    private static final int REQUEST_IN = 0x1C;
    private static final int REQUEST_OUT = 0x20;
    private static final int RESPONSE_IN = 0x24;
    private static final int RESPONSE_OUT = 0x28;
    private static final int HOST_STATUS = 0x44;
    private static final int MAILBOX_0 = 0x80;

    /** In both the interrupt control and the interrupt status register. */
    private static final int RISC_INTERRUPT = 1 << 3;

    private static final int STATUS_RISC_INTERRUPT = 1 << 15;
    private static final int HOST_INTERRUPT = 1 << 6;
    private static final int SET_HOST_INTERRUPT = 0x5;
    private static final int CLEAR_RISC_INTERRUPT = 0xA;

    /** A driver that leaves this many events unread gets a system error in place of the rest, and resets the chip. */
    private static final int MAX_PENDING = 4096;

    /** How the driver's writes reach the firmware. It is called on the bus's thread. */
    interface Doorbells {
        void onMailboxCommand(int[] mailboxes);

        /** A queue pointer has moved. No further call comes until {@link #takeQueueDoorbell}. */
        void onQueuePointer();
    }

    private final PciBus bus;
    private final Doorbells doorbells;
    private final int[] incoming = new int[MAILBOXES];
    private final Queue<Interrupt> pending = new ArrayDeque<>();
    private int[] outgoing = new int[MAILBOXES];
    private @Nullable Interrupt current;
    private int responseVector;
    private boolean interruptsEnabled;
    private boolean responsesPending;
    private boolean commandRunning;
    private boolean queueDoorbell;
    private boolean awaitingRoom;
    private volatile boolean retired;
    private volatile int requestIn;
    private volatile int requestOut;
    private volatile int responseIn;
    private volatile int responseOut;

    Registers(PciBus bus, Doorbells doorbells) {
        this.bus = bus;
        this.doorbells = doorbells;
    }

    /** Reads the 32-bit register at this aligned offset. One that is not here reads as zero. */
    synchronized int read(int offset) {
        int mailbox = (offset - MAILBOX_0) / 2;
        if (offset >= MAILBOX_0 && mailbox < MAILBOXES) {
            return (outgoing[mailbox] & 0xFFFF) | outgoing[mailbox + 1] << 16;
        }
        return switch (offset) {
            case INTERRUPT_CONTROL -> interruptsEnabled ? RISC_INTERRUPT : 0;
            case INTERRUPT_STATUS -> current == null ? 0 : RISC_INTERRUPT;
            case REQUEST_IN -> requestIn;
            case REQUEST_OUT -> requestOut;
            case RESPONSE_IN -> responseIn;
            case RESPONSE_OUT -> responseOut;
            case HOST_STATUS -> current == null ? 0 : outgoing[0] << 16 | STATUS_RISC_INTERRUPT | current.type();
            case HOST_COMMAND -> commandRunning ? HOST_INTERRUPT : 0;
            default -> 0;
        };
    }

    synchronized void write(int offset, int bytes, int value) {
        if (offset >= MAILBOX_0) {
            for (int half = 0; half < bytes / 2 && (offset - MAILBOX_0) / 2 + half < MAILBOXES; half++) {
                incoming[(offset - MAILBOX_0) / 2 + half] = value >>> (16 * half) & 0xFFFF;
            }
            return;
        }
        switch (offset) {
            case INTERRUPT_CONTROL -> enableInterrupts((value & RISC_INTERRUPT) != 0);
            case REQUEST_IN -> {
                requestIn = value & 0xFFFF;
                ringQueueDoorbell();
            }
            case RESPONSE_OUT -> {
                responseOut = value & 0xFFFF;
                if (awaitingRoom) {
                    awaitingRoom = false;
                    ringQueueDoorbell();
                }
            }
            case HOST_COMMAND -> command(value >>> 28);
            default -> {}
        }
    }

    private void command(int code) {
        if (code == SET_HOST_INTERRUPT && !commandRunning) {
            commandRunning = true;
            doorbells.onMailboxCommand(incoming.clone());
        } else if (code == CLEAR_RISC_INTERRUPT && current != null) {
            current = null;
            bus.lowerInterrupt();
            presentNext();
        }
    }

    synchronized void ringQueueDoorbell() {
        if (!queueDoorbell) {
            queueDoorbell = true;
            doorbells.onQueuePointer();
        }
    }

    private void enableInterrupts(boolean enabled) {
        if (enabled != interruptsEnabled) {
            interruptsEnabled = enabled;
            if (enabled) {
                signal();
            } else {
                bus.lowerInterrupt();
            }
        }
    }

    /** Queues an interrupt. The driver sees one at a time, and the next when it has cleared that. */
    synchronized void post(Interrupt interrupt) {
        if (interrupt.type() == Interrupt.RESPONSES) {
            if (!responsesPending) {
                responsesPending = true;
                pending.add(interrupt);
            }
        } else if (pending.size() < MAX_PENDING) {
            pending.add(interrupt);
        } else if (pending.size() <= MAX_PENDING + 1) {
            pending.add(Event.SYSTEM_ERROR.with(1, 1));
        }
        presentNext();
    }

    synchronized void completeCommand(int[] mailboxes) {
        commandRunning = false;
        post(new Interrupt(
                mailboxes[0] == Mailbox.COMPLETE ? Interrupt.MAILBOX_SUCCESS : Interrupt.MAILBOX_FAILURE, mailboxes));
    }

    private void presentNext() {
        Interrupt next = current == null ? pending.poll() : null;
        if (next == null) {
            return;
        }
        current = next;
        if (next.type() == Interrupt.RESPONSES) {
            responsesPending = false;
        } else {
            outgoing = next.mailboxes();
        }
        signal();
    }

    private void signal() {
        if (current != null && interruptsEnabled && !retired) {
            bus.raiseInterrupt(current.type() == Interrupt.RESPONSES ? responseVector : 0);
        }
    }

    synchronized void startQueues(int firstRequest, int firstResponse, int vector) {
        requestIn = firstRequest;
        requestOut = firstRequest;
        responseIn = firstResponse;
        responseOut = firstResponse;
        responseVector = vector;
    }

    synchronized void takeQueueDoorbell() {
        queueDoorbell = false;
    }

    /** Whether the driver's out pointer is here, which leaves no room. If so, it rings the doorbell when it moves. */
    synchronized boolean awaitsRoom(int nextResponse) {
        awaitingRoom = nextResponse == responseOut;
        return awaitingRoom;
    }

    int requestIn() {
        return requestIn;
    }

    void setRequestOut(int index) {
        requestOut = index;
    }

    void setResponseIn(int index) {
        responseIn = index;
    }

    synchronized void retire() {
        retired = true;
        bus.lowerInterrupt();
    }

    boolean isRetired() {
        return retired;
    }
}
