package org.tapeloop.tape.drive;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.tape.cartridge.LogicalObject;
import org.tapeloop.tape.cartridge.Partition;

/** The first 80 bytes of block 0, where a labelled tape has its VOL1 record. */
final class VolumeLabel {
    private static final Logger LOG = LoggerFactory.getLogger(VolumeLabel.class);
    private static final int BYTES = 80;

    private VolumeLabel() {}

    /** Runs on the worker, with the load. It gives nothing unless the first object is a block that can be read. */
    static byte[] read(Partition partition, DriveCore drive, String cartridge) {
        byte[] label = {};
        try {
            for (LogicalObject first : partition.read(0, 0)) {
                if (first.next().objects() == 1 && first instanceof LogicalObject.Block block) {
                    label = in(block.data());
                }
                first.release();
            }
        } catch (IOException e) {
            LOG.warn("{}: block 0 of cartridge {} cannot be read: {}", drive, cartridge, e.toString());
        }
        return label;
    }

    static byte[] in(ByteBuf block) {
        return ByteBufUtil.getBytes(block, block.readerIndex(), Math.min(BYTES, block.readableBytes()));
    }
}
