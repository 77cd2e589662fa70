package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.pci.PciDevice;

/**
 * One client's connection, from version negotiation until it leaves. A bad command is refused with an error number. A
 * message that cannot be framed, or a failed negotiation, ends the connection. Left out: regions that the client maps,
 * ioeventfds, combined writes, the twin socket and migration.
 */
final class Session {
    private static final Logger LOG = LoggerFactory.getLogger(Session.class);

    private static final int VERSION = 1;
    private static final int DMA_MAP = 2;
    private static final int DMA_UNMAP = 3;
    private static final int DEVICE_GET_INFO = 4;
    private static final int DEVICE_GET_REGION_INFO = 5;
    private static final int DEVICE_GET_IRQ_INFO = 7;
    private static final int DEVICE_SET_IRQS = 8;
    private static final int REGION_READ = 9;
    private static final int REGION_WRITE = 10;
    private static final int DEVICE_RESET = 13;

    private static final int RESETTABLE_PCI_DEVICE = 1 | 2;

    private final Inbox inbox;
    private final Outbox outbox;
    private final NativeBuffer reply = NativeBuffer.allocate(Header.MAX_MESSAGE_BYTES);
    private final DmaMessages dmaMessages;
    private final GuestMemory memory;
    private final ConfigSpace config;
    private final Interrupts interrupts;
    private final Regions regions;
    private boolean negotiated;
    private boolean refusalLogged;

    /** Made on the thread that will call {@link #run}. */
    Session(int socket, PciDevice device, Duration limit) {
        inbox = new Inbox(socket);
        outbox = new Outbox(socket, limit);
        dmaMessages = new DmaMessages(outbox, limit);
        memory = new GuestMemory(dmaMessages);
        config = new ConfigSpace(device.description());
        interrupts = new Interrupts(config, device.description().msiXVectors());
        regions = new Regions(device, config, interrupts);
    }

    /** Serves the client until it leaves, releases all that it gave, and resets the device. */
    void run() {
        try (inbox;
                outbox) {
            while (inbox.next()) {
                onMessage();
            }
            if (negotiated) {
                LOG.info("The virtual machine has disconnected");
            }
        } catch (IOException e) {
            LOG.warn("Dropped the virtual machine: {}", e.getMessage());
        } finally {
            dmaMessages.close();
            memory.unmapAll();
            interrupts.releaseAll();
            if (negotiated) {
                regions.reset();
            }
        }
    }

    private void onMessage() throws IOException {
        int type = inbox.flags() & Header.TYPE_MASK;
        if (type == Header.TYPE_REPLY) {
            dmaMessages.onReply(inbox);
            return;
        }
        try {
            Refusal.require(type == Header.TYPE_COMMAND, "it is neither a command nor a reply");
            ByteBuf answer = Outbox.begin(reply, inbox.id(), inbox.command(), Header.TYPE_REPLY, 0);
            if (negotiated) {
                execute(inbox.payload(), answer);
            } else {
                negotiate(inbox.payload(), answer);
            }
            sendReply();
        } catch (Refusal refusal) {
            Outbox.begin(reply, inbox.id(), inbox.command(), Header.TYPE_REPLY | Header.ERROR, refusal.errno());
            sendReply();
            if (!negotiated) {
                throw new IOException(refusal.getMessage(), refusal);
            }
            // Only the first is logged, so that a client cannot fill the log.
            if (!refusalLogged) {
                refusalLogged = true;
                LOG.warn("Refused vfio-user command {}: {}", inbox.command(), refusal.getMessage());
            }
        }
    }

    private void sendReply() throws IOException {
        if ((inbox.flags() & Header.NO_REPLY) == 0) {
            outbox.send(reply);
        }
    }

    private void negotiate(ByteBuf payload, ByteBuf answer) throws Refusal {
        Refusal.require(
                inbox.command() == VERSION && payload.readableBytes() >= 4, "it did not start with its version");
        int major = payload.readUnsignedShortLE();
        if (major != 0) {
            throw new Refusal(Libc.ENOTSUP, "it speaks version " + major + " of vfio-user, not 0");
        }
        Capabilities capabilities = new Capabilities(payload.skipBytes(2));
        dmaMessages.limitDataTo(capabilities.maxDataBytes());
        capabilities.writeAnswer(answer.writeShortLE(0).writeShortLE(0));
        negotiated = true;
        LOG.info("A virtual machine has connected");
    }

    private void execute(ByteBuf payload, ByteBuf answer) throws Refusal {
        switch (inbox.command()) {
            case REGION_READ -> regions.access(payload, answer, false);
            case REGION_WRITE -> regions.access(payload, answer, true);
            case DMA_MAP -> memory.map(inbox);
            case DMA_UNMAP -> memory.unmap(payload, answer);
            case DEVICE_GET_INFO -> describeDevice(payload, answer);
            case DEVICE_GET_REGION_INFO -> regions.describe(payload, answer);
            case DEVICE_GET_IRQ_INFO -> interrupts.describe(payload, answer);
            case DEVICE_SET_IRQS -> interrupts.set(inbox);
            case DEVICE_RESET -> regions.reset();
            case VERSION -> throw new Refusal(Libc.EINVAL, "the version has been agreed already");
            default -> throw new Refusal(Libc.ENOTSUP, "it is not supported");
        }
    }

    private static void describeDevice(ByteBuf payload, ByteBuf answer) throws Refusal {
        Refusal.require(payload.readableBytes() >= 16 && payload.readUnsignedIntLE() >= 16, "too short");
        answer.writeIntLE(16)
                .writeIntLE(RESETTABLE_PCI_DEVICE)
                .writeIntLE(Regions.COUNT)
                .writeIntLE(Interrupts.INDEXES);
    }

    /** Returns false if any of the bytes could not be copied. */
    boolean copy(long address, ByteBuf data, int bytes, boolean toGuest) {
        return config.busMaster() && memory.copy(address, data, bytes, toGuest);
    }

    Interrupts interrupts() {
        return interrupts;
    }

    /** Makes {@link #run} return. */
    void hangUp() {
        outbox.hangUp();
    }
}
