package org.tapeloop.adapter.isp;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.port.AdapterPort;
import org.tapeloop.adapter.port.PortEvents;
import org.tapeloop.fc.statistics.PortStatistics;

/**
 * Our stand-in for the card's firmware, from one reset to the next. It runs on the port thread. It takes mailbox commands
 * from the start, and has a port and queues once the driver has given it an {@link InitControlBlock}.
 */
final class Firmware implements Registers.Doorbells {
    /** The last release for the real chip is 8.07.00. */
    static final List<Integer> VERSION = List.of(8, 7, 0);

    /** The code for 8 Gb/s. */
    static final int DATA_RATE = 4;

    private static final Logger LOG = LoggerFactory.getLogger(Firmware.class);
    private static final int EVERY_PORT = 0xFFFF;
    private static final int LOGINS_COMPLETE = 6;
    private static final int LOGGED_OUT = 7;
    private static final int PLAIN_LIP = 0xF7F7;

    /** What the firmware has while it is started. */
    record Started(AdapterPort port, RequestQueue requests, ResponseQueue responses, Iocbs iocbs) {}

    final Board board;
    final Registers registers;
    final Dma dma;
    final MailboxCommands commands;
    private @Nullable Started started;
    private volatile boolean used;

    Firmware(Board board) {
        this.board = board;
        registers = new Registers(board.bus(), this);
        dma = new Dma(board.bus());
        commands = new MailboxCommands(this);
    }

    @Override
    public void onMailboxCommand(int[] mailboxes) {
        used = true;
        run(() -> commands.execute(new Mailbox(mailboxes, registers::completeCommand)));
    }

    @Override
    public void onQueuePointer() {
        run(() -> {
            registers.takeQueueDoorbell();
            if (started != null) {
                started.responses.flush();
                if (started.requests.poll()) {
                    registers.ringQueueDoorbell();
                }
            }
        });
    }

    private void run(Runnable work) {
        board.scheduler().execute(() -> {
            if (!registers.isRetired()) {
                work.run();
            }
        });
    }

    /** From the bus's thread: cuts the firmware off from the guest at once, and stops it soon after. */
    void retire() {
        dma.shutDown();
        registers.retire();
        if (used) {
            board.scheduler().execute(this::stop);
        }
    }

    void start(InitControlBlock block) {
        stop();
        LOG.debug("The driver has started the firmware");
        AdapterPort port = new AdapterPort(
                board.card().identity(),
                board.link().link(),
                new PortStatistics(board.link().drops()),
                board.scheduler(),
                board.allocator(),
                block.fcTape(),
                new Events());
        registers.startQueues(block.requests().first(), block.responses().first(), block.responseVector());
        ResponseQueue responses = new ResponseQueue(block.responses(), registers, dma);
        Iocbs iocbs = new Iocbs(this, port);
        started = new Started(
                port, new RequestQueue(block.requests(), registers, dma, responses, iocbs), responses, iocbs);
        port.start();
    }

    void stop() {
        Started stopping = started;
        started = null;
        if (stopping != null) {
            LOG.debug("The firmware has been stopped or reset");
            stopping.responses.close();
            stopping.port.stop();
        }
    }

    @Nullable
    Started started() {
        return started;
    }

    private void report(Event event, int... values) {
        if (started != null) {
            registers.post(event.with(values));
        }
    }

    private final class Events implements PortEvents {
        @Override
        public void onLip() {
            report(Event.LIP_OCCURRED, PLAIN_LIP);
        }

        @Override
        public void onPointToPoint() {
            report(Event.POINT_TO_POINT);
        }

        @Override
        public void onLinkUp() {
            report(Event.LOOP_UP, DATA_RATE);
        }

        @Override
        public void onLinkDown() {
            report(Event.LOOP_DOWN);
        }

        @Override
        public void onReady() {
            report(Event.PORT_DATABASE_CHANGED, EVERY_PORT, LOGINS_COMPLETE);
        }

        @Override
        public void onLoggedOut(int handle) {
            report(Event.PORT_DATABASE_CHANGED, handle, LOGGED_OUT);
        }

        @Override
        public void onStateChange(int page) {
            report(Event.RSCN, page >>> 16, page & 0xFFFF);
        }
    }
}
