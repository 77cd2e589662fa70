package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import org.tapeloop.adapter.pci.PciBus;
import org.tapeloop.adapter.pci.PciDescription;
import org.tapeloop.adapter.pci.PciDevice;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.runtime.Scheduler;

/**
 * A QLogic ISP2532 with one port and one pair of queues. This class has the registers that outlive a reset: the flash
 * window at 00h and 04h, and control and status at 08h. The others are in {@link Registers}.
 */
public final class Isp2532 implements PciDevice {
    static final int VECTORS = 2;

    private static final PciDescription DESCRIPTION = new PciDescription(
            0x1077,
            0x2532,
            2,
            0x0C0400,
            0x1077,
            0x015C,
            List.of(new PciDescription.Bar(0, true, 0x100), new PciDescription.Bar(1, false, 0x4000)),
            VECTORS,
            1,
            0x2000);

    private static final int FLASH_ADDRESS = 0x00;
    private static final int FLASH_DATA = 0x04;
    private static final int CONTROL = 0x08;

    /** Set when a read has finished, and cleared when a write has. Writes never do, so a driver reports their failure. */
    private static final int FLASH_FLAG = 1 << 31;

    private static final int SOFT_RESET = 1;
    private static final int DMA_SHUTDOWN = 1 << 16;
    private static final int DMA_ACTIVE = 1 << 17;
    private static final int SET_RISC_RESET = 0x1;

    private final Board board;
    private Firmware firmware;
    private int flashAddress;

    /** A reset is not over until a copy that the old firmware had begun has ended. */
    private Dma beforeReset;

    /** The firmware and the link run on {@code scheduler}. The link stays stopped until a driver starts the firmware. */
    public Isp2532(Card card, PciBus bus, PortLink link, Scheduler scheduler, ByteBufAllocator allocator) {
        board = new Board(card, bus, new Flash(card), link, scheduler, allocator);
        firmware = new Firmware(board);
        beforeReset = new Dma(bus);
    }

    @Override
    public PciDescription description() {
        return DESCRIPTION;
    }

    /** The I/O BAR and the memory BAR show the same registers. */
    @Override
    public synchronized int read(int bar, int offset, int bytes) {
        int word = switch (offset & ~3) {
            case FLASH_ADDRESS -> flashAddress | FLASH_FLAG;
            case FLASH_DATA -> board.flash().read(flashAddress);
            case CONTROL -> beforeReset.isActive() ? SOFT_RESET | DMA_ACTIVE : firmware.dma.isActive() ? DMA_ACTIVE : 0;
            default -> firmware.registers.read(offset & ~3);
        };
        return (word >>> (8 * (offset & 3))) & (-1 >>> (8 * (4 - bytes)));
    }

    @Override
    public synchronized void write(int bar, int offset, int bytes, int value) {
        if (offset == FLASH_ADDRESS) {
            flashAddress = value & ~FLASH_FLAG;
        } else if (offset == CONTROL && (value & SOFT_RESET) != 0) {
            reset();
        } else if (offset == CONTROL && (value & DMA_SHUTDOWN) != 0) {
            firmware.dma.shutDown();
        } else if (offset == Registers.HOST_COMMAND && value >>> 28 == SET_RISC_RESET) {
            int interruptControl = firmware.registers.read(Registers.INTERRUPT_CONTROL);
            reset();
            firmware.registers.write(Registers.INTERRUPT_CONTROL, 4, interruptControl);
        } else {
            firmware.registers.write(offset, bytes, value);
        }
    }

    @Override
    public synchronized void reset() {
        firmware.retire();
        if (!beforeReset.isActive()) {
            beforeReset = firmware.dma;
        }
        firmware = new Firmware(board);
    }
}
