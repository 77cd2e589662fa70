package org.tapeloop.appliance.cartridge;

import io.netty.buffer.ByteBufUtil;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.appliance.cartridge.Cartridges.Cursor;
import org.tapeloop.appliance.cartridge.Cartridges.Damage;
import org.tapeloop.appliance.cartridge.Cartridges.Extent;
import org.tapeloop.appliance.cartridge.Cartridges.Findings;
import org.tapeloop.appliance.cartridge.Cartridges.TapeFile;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.tape.cartridge.Cartridge;
import org.tapeloop.tape.cartridge.LogicalObject;
import org.tapeloop.tape.cartridge.Partition;
import org.tapeloop.tape.cartridge.Position;

/** Reads an open cartridge, a bounded amount at a time. */
final class Inspection {
    static final int MAX_FILES = 10_000;

    private static final int BATCH_BYTES = 2 << 20;
    private static final int BATCHES_TO_VERIFY = 32;

    private Inspection() {}

    static List<Extent> partitions(Cartridge cartridge) throws IOException {
        List<Extent> extents = new ArrayList<>();
        for (int number = 0; number < cartridge.partitionCount(); number++) {
            Partition partition = cartridge.partition(number);
            Position end = partition.end();
            boolean unfinished =
                    partition.locate(Math.max(0, end.objects() - 1)).filemarks() == end.filemarks()
                            && end.objects() > 0;
            long count = end.filemarks() + (unfinished ? 1 : 0);
            List<TapeFile> files = new ArrayList<>();
            Position start = Position.BEGINNING;
            for (long file = 0; file < Math.min(count, MAX_FILES); file++) {
                boolean closed = file < end.filemarks();
                Position next = closed ? partition.behindFilemark(file + 1) : end;
                files.add(new TapeFile(
                        file,
                        start.objects(),
                        next.objects() - start.objects() - (closed ? 1 : 0),
                        start.bytesTo(next),
                        closed));
                start = next;
            }
            extents.add(new Extent(number, partition.capacityBytes(), end.offset(), end.objects(), count, files));
        }
        return extents;
    }

    static Findings verify(Cartridge cartridge, Cursor from) throws IOException {
        Partition partition = partitionAt(cartridge, from);
        Position at = partition.locate(from.object());
        long encrypted = 0;
        List<Damage> damaged = new ArrayList<>();
        for (int batch = 0; batch < BATCHES_TO_VERIFY && damaged.isEmpty(); batch++) {
            for (LogicalObject object : partition.read(at.objects(), BATCH_BYTES)) {
                object.release();
                if (object instanceof LogicalObject.Unreadable unreadable) {
                    damaged.add(new Damage(from.partition(), at.objects(), unreadable.cause()));
                } else if (object instanceof LogicalObject.Locked) {
                    encrypted++;
                }
                at = object.next();
            }
        }
        return new Findings(at.objects(), at.offset(), encrypted, damaged);
    }

    static byte[] read(Cartridge cartridge, Cursor from) throws IOException {
        List<LogicalObject> objects = partitionAt(cartridge, from).read(from.object(), BATCH_BYTES);
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            DataOutputStream stream = new DataOutputStream(bytes);
            for (LogicalObject object : objects) {
                if (object instanceof LogicalObject.Block block) {
                    stream.writeInt(block.data().readableBytes());
                    stream.write(ByteBufUtil.getBytes(block.data()));
                } else if (object instanceof LogicalObject.Filemark) {
                    stream.writeInt(0);
                } else if (object instanceof LogicalObject.Unreadable flagged && flagged.recovered() != null) {
                    stream.writeInt(
                            RecordStream.FLAGGED_BAD | flagged.recovered().limit());
                    Channels.newChannel(stream).write(flagged.recovered().duplicate());
                } else {
                    throw new OperatorRefusal("block %d of %s %s"
                            .formatted(
                                    object.next().objects() - 1,
                                    from.label(),
                                    object instanceof LogicalObject.Unreadable unreadable
                                            ? "cannot be read: " + unreadable.cause()
                                            : "is encrypted, and only a host has its key"));
                }
            }
            return bytes.toByteArray();
        } finally {
            objects.forEach(LogicalObject::release);
        }
    }

    private static Partition partitionAt(Cartridge cartridge, Cursor from) {
        if (cartridge.changeReference() != from.revision()) {
            throw new OperatorRefusal(from.label() + " has been written to meanwhile; begin again");
        }
        if (from.partition() < 0 || from.partition() >= cartridge.partitionCount() || from.object() < 0) {
            throw new IllegalArgumentException(
                    "%s has no object %d in a partition %d".formatted(from.label(), from.object(), from.partition()));
        }
        return cartridge.partition(from.partition());
    }
}
