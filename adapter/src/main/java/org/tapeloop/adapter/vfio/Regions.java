package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.adapter.pci.PciDescription;
import org.tapeloop.adapter.pci.PciDevice;

/** What the client reads and writes: the BARs, with the MSI-X structures in one of them, and the configuration space. */
final class Regions {
    // The indexes of linux/vfio.h: six BARs, the ROM, the configuration space and VGA.
    static final int COUNT = 9;
    private static final int CONFIG = 7;

    private static final int READABLE_WRITABLE = 3;
    private static final int MSI_X_ENTRY_BYTES = 16;
    private static final int VECTOR_CONTROL = 12;

    private final PciDevice device;
    private final PciDescription description;
    private final ConfigSpace config;
    private final Interrupts interrupts;
    private final int[] sizes = new int[COUNT];
    private final ByteBuf msiXTable;

    Regions(PciDevice device, ConfigSpace config, Interrupts interrupts) {
        this.device = device;
        this.description = device.description();
        this.config = config;
        this.interrupts = interrupts;
        description.bars().forEach(bar -> sizes[bar.index()] = bar.bytes());
        sizes[CONFIG] = ConfigSpace.BYTES;
        msiXTable = Unpooled.wrappedBuffer(new byte[MSI_X_ENTRY_BYTES * description.msiXVectors()]);
        resetMsiXTable();
    }

    /** VFIO_USER_DEVICE_GET_REGION_INFO. */
    void describe(ByteBuf payload, ByteBuf reply) throws Refusal {
        Refusal.require(payload.readableBytes() >= 32 && payload.readUnsignedIntLE() >= 32, "too short");
        long index = payload.skipBytes(4).readUnsignedIntLE();
        Refusal.require(index < COUNT, "there is no such region");
        int size = sizes[(int) index];
        reply.writeIntLE(32)
                .writeIntLE(size > 0 ? READABLE_WRITABLE : 0)
                .writeIntLE((int) index)
                .writeIntLE(0)
                .writeLongLE(size)
                .writeLongLE(0);
    }

    /** VFIO_USER_REGION_READ and VFIO_USER_REGION_WRITE. */
    void access(ByteBuf payload, ByteBuf reply, boolean write) throws Refusal {
        Refusal.require(payload.readableBytes() >= 16, "too short");
        long offset = payload.readLongLE();
        int region = payload.readIntLE();
        int bytes = payload.readIntLE();
        Refusal.require(region >= 0 && region < COUNT, "there is no such region");
        Refusal.require(
                bytes > 0 && bytes <= Header.MAX_DATA_BYTES && offset >= 0 && offset <= sizes[region] - bytes,
                "the access lies outside its region");
        Refusal.require(payload.readableBytes() == (write ? bytes : 0), "the data and its count differ");
        reply.writeLongLE(offset).writeIntLE(region).writeIntLE(bytes);
        if (region != CONFIG) {
            accessBar(region, (int) offset, bytes, write ? payload : reply, write);
        } else if (!write) {
            config.read((int) offset, bytes, reply, interrupts.intxAsserted());
        } else if (config.write((int) offset, bytes, payload)) {
            reset();
        } else {
            interrupts.deliver();
        }
    }

    /** The device sees only aligned accesses of 1, 2 or 4 bytes. */
    private void accessBar(int bar, int offset, int bytes, ByteBuf data, boolean write) {
        for (int at = offset; at < offset + bytes; ) {
            int width = Math.min(Integer.lowestOneBit(at | 4), Integer.highestOneBit(offset + bytes - at));
            if (write) {
                writeBar(bar, at, width, data);
            } else {
                readBar(bar, at, width, data);
            }
            at += width;
        }
    }

    private void readBar(int bar, int offset, int width, ByteBuf into) {
        if (inMsiXTable(bar, offset)) {
            into.writeBytes(msiXTable, offset - description.msiXOffset(), width);
            return;
        }
        int vector = pendingVectorAt(bar, offset);
        int value = vector >= 0 ? interrupts.pendingBits(vector, 8 * width) : device.read(bar, offset, width);
        for (int i = 0; i < width; i++) {
            into.writeByte(value >> (8 * i));
        }
    }

    private void writeBar(int bar, int offset, int width, ByteBuf from) {
        if (inMsiXTable(bar, offset)) {
            from.readBytes(msiXTable, offset - description.msiXOffset(), width);
            return;
        }
        int value = 0;
        for (int i = 0; i < width; i++) {
            value |= from.readUnsignedByte() << (8 * i);
        }
        if (pendingVectorAt(bar, offset) < 0) {
            device.write(bar, offset, width, value);
        }
    }

    private boolean inMsiXTable(int bar, int offset) {
        int at = offset - description.msiXOffset();
        return bar == description.msiXBar() && at >= 0 && at < msiXTable.capacity();
    }

    /** The vector whose pending bit is the lowest of this byte, or -1. The bits fill whole 64-bit words. */
    private int pendingVectorAt(int bar, int offset) {
        int at = offset - description.msiXOffset() - ConfigSpace.PENDING_BITS_DISTANCE;
        return bar == description.msiXBar() && at >= 0 && at / 8 * 64L < description.msiXVectors() ? 8 * at : -1;
    }

    void reset() {
        // Bus mastering ends first, so that the device starts no more DMA while it is being reset.
        config.reset();
        resetMsiXTable();
        device.reset();
        interrupts.reset();
    }

    private void resetMsiXTable() {
        msiXTable.setZero(0, msiXTable.capacity());
        for (int entry = 0; entry < msiXTable.capacity(); entry += MSI_X_ENTRY_BYTES) {
            msiXTable.setIntLE(entry + VECTOR_CONTROL, 1); // masked
        }
    }
}
