package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.port.AdapterPort;
import org.tapeloop.adapter.port.PortEntry;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.Fan;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;

/** The mailbox commands that ask about the port and its logins, or act on its link. They need a started firmware. */
final class PortCommands {
    private interface Command {
        void run(PortCommands commands) throws DmaException;
    }

    private static final Map<Integer, Command> BY_CODE = Map.ofEntries(
            Map.entry(0x20, PortCommands::getId),
            Map.entry(0x5A, PortCommands::getLoginTemplate),
            Map.entry(0x62, PortCommands::initializeLink),
            Map.entry(0x63, PortCommands::getPositionMap),
            Map.entry(0x64, PortCommands::getPortDatabase),
            Map.entry(0x6A, PortCommands::getPortName),
            Map.entry(0x6D, PortCommands::getLinkStatistics),
            Map.entry(0x70, PortCommands::sendChangeRequest),
            Map.entry(0x72, PortCommands::initializeLink),
            Map.entry(0x75, PortCommands::getNameList),
            Map.entry(0x7C, PortCommands::getIdList));

    private static final int F_PORT_HANDLE = 0x7FE;
    private static final int NOT_ON_A_LOOP = 0xFFFF;
    private static final int LOGIN_TEMPLATE = 7;
    private static final int POSITION_MAP_BYTES = 128;
    private static final int DATABASE_BYTES = 64;
    private static final int NAME_LIST_ENTRY_BYTES = 40;
    private static final int EXTENDED_NAME_LIST = 1 << 2;
    private static final int STATISTICS_WORDS = 128;

    private final Mailbox box;
    private final AdapterPort port;
    private final LocalPort local;
    private final Dma dma;

    private PortCommands(Mailbox box, AdapterPort port, Dma dma) {
        this.box = box;
        this.port = port;
        this.dma = dma;
        local = port.local();
    }

    /** Returns false, with nothing done, if the command is not one of these. */
    static boolean execute(Mailbox box, Firmware firmware) throws DmaException {
        Command command = BY_CODE.get(box.get(0));
        Firmware.Started started = firmware.started();
        if (command != null && started == null) {
            box.fail(Mailbox.NOT_READY);
        } else if (command != null && started != null) {
            command.run(new PortCommands(box, started.port(), firmware.dma));
        }
        return command != null;
    }

    private void getId() {
        if (!local.isOnline()) {
            box.fail(Mailbox.NOT_READY);
            return;
        }
        LinkEvent.LoopUp loop = local.loop();
        int loopId = loop == null ? NOT_ON_A_LOOP : Alpa.loopIdOf(loop.alpa());
        int topology =
                local.attachment() == Attachment.FABRIC ? 3 : local.attachment() == Attachment.PUBLIC_LOOP ? 1 : 0;
        box.set(1, loopId, local.portId(), local.portId() >>> 16)
                .set(6, topology)
                .complete();
    }

    /** Gives the payload of the port's PLOGI without its command word, as little-endian words. */
    private void getLoginTemplate() throws DmaException {
        if (box.get(1) >>> 8 != LOGIN_TEMPLATE) {
            box.end(Mailbox.PARAMETER_ERROR);
            return;
        }
        ByteBuf login =
                local.portLoginParameters(false).encode(ElsCommand.PLOGI).skipBytes(4);
        ByteBuf template = buffer(login.readableBytes());
        while (login.isReadable() && template.readableBytes() < box.get(8) * 4) {
            template.writeIntLE(login.readInt());
        }
        login.release();
        give(template);
    }

    private void initializeLink() {
        port.initializeLink();
        box.complete();
    }

    private void getPositionMap() throws DmaException {
        LinkEvent.LoopUp loop = local.loop();
        if (loop == null || loop.positionMap().isEmpty()) {
            box.fail(Mailbox.NO_LINK);
            return;
        }
        ByteBuf map = buffer(POSITION_MAP_BYTES).writeByte(loop.positionMap().size());
        loop.positionMap().forEach(map::writeByte);
        while (map.isWritable()) {
            map.writeByte(0xFF);
        }
        give(map);
    }

    private void getPortDatabase() throws DmaException {
        PortEntry entry = port.database().withHandle(box.get(1));
        if (entry == null) {
            box.end(Mailbox.NOT_LOGGED_IN);
        } else {
            give(PortRecords.database(entry).writerIndex(DATABASE_BYTES));
        }
    }

    /** Bit 0 of mailbox 10 asks for the node's name in place of the port's. */
    private void getPortName() {
        boolean node = (box.get(10) & 1) != 0;
        Fan fabric = local.fabricNames();
        PortEntry entry = port.database().withHandle(box.get(1));
        Wwn name;
        if (box.get(1) == F_PORT_HANDLE && fabric != null) {
            name = node ? fabric.fabricName() : fabric.fabricPortName();
        } else if (entry != null && entry.state() != PortEntry.State.PLOGI_PENDING) {
            name = node ? entry.nodeName() : entry.portName();
        } else {
            box.end(Mailbox.NOT_LOGGED_IN);
            return;
        }
        long bits = name.bits();
        box.set(2, (int) (bits >>> 48), (int) (bits >>> 32))
                .set(6, (int) (bits >>> 16), (int) bits)
                .complete();
    }

    /** The Link Error Status Block, then the counts of LIPs and frames. The counters cannot be reset. */
    private void getLinkStatistics() throws DmaException {
        if (box.get(10) != 0) {
            box.end(Mailbox.PARAMETER_ERROR);
            return;
        }
        ByteBuf counts = buffer(STATISTICS_WORDS * 4);
        for (LinkError error : LinkError.values()) {
            counts.writeIntLE((int) local.link().errors().get(error));
        }
        counts.writeIntLE((int) port.lips());
        counts.setIntLE(33 * 4, (int) local.statistics().frames.get(TappedLink.Direction.SENT));
        counts.setIntLE(34 * 4, (int) local.statistics().frames.get(TappedLink.Direction.RECEIVED));
        counts.setIntLE(35 * 4, (int) Stream.of(Drop.values())
                .mapToLong(local.statistics().drops::get)
                .sum());
        give(counts.writerIndex(Math.min(box.get(8), STATISTICS_WORDS) * 4));
    }

    private void sendChangeRequest() {
        if (local.fabricNames() == null) {
            box.fail(Mailbox.NO_LINK);
            return;
        }
        byte[] scr = ByteBufUtil.getBytes(ElsCommand.SCR.payload().writeInt(box.get(1) & 0xFF));
        port.passThrough(
                PortId.FABRIC_CONTROLLER,
                Service.EXTENDED,
                scr,
                reply -> box.end(reply instanceof Reply.Accepted ? Mailbox.COMPLETE : Mailbox.COMMAND_ERROR));
    }

    /** Mailbox 8 has the buffer's length, and mailbox 1 gets the length of the list. */
    private void getNameList() throws DmaException {
        if ((box.get(1) & EXTENDED_NAME_LIST) == 0) {
            box.end(Mailbox.PARAMETER_ERROR);
            return;
        }
        List<PortEntry> entries = port.database().all().stream()
                .filter(entry -> entry.state() != PortEntry.State.PLOGI_PENDING)
                .limit(box.get(8) / NAME_LIST_ENTRY_BYTES)
                .toList();
        ByteBuf list = buffer(entries.size() * NAME_LIST_ENTRY_BYTES);
        entries.forEach(entry -> list.writeBytes(PortRecords.nameList(entry), 0, NAME_LIST_ENTRY_BYTES));
        box.set(1, list.readableBytes());
        give(list);
    }

    /** Lists the ports with a process login: for each its address from the low byte up, and its handle. */
    private void getIdList() throws DmaException {
        List<PortEntry> entries = port.database().all().stream()
                .filter(entry -> entry.state() == PortEntry.State.PRLI_COMPLETE)
                .toList();
        ByteBuf list = buffer(entries.size() * 8);
        entries.forEach(entry -> list.writeIntLE(entry.portId()).writeIntLE(entry.handle()));
        box.set(1, entries.size());
        give(list);
    }

    private static ByteBuf buffer(int bytes) {
        return Unpooled.wrappedBuffer(new byte[bytes]).clear();
    }

    private void give(ByteBuf data) throws DmaException {
        dma.write(box.address(), data);
        box.complete();
    }
}
