package org.tapeloop.adapter.vfio;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.tapeloop.adapter.pci.PciDescription;

/**
 * The configuration space of a PCI Express endpoint, with the capabilities for power management, MSI and MSI-X and no
 * expansion ROM. Each register is a value and a mask of the bits that software may change. Any thread may use it.
 */
final class ConfigSpace {
    static final int BYTES = 4096;

    /** How far the MSI-X pending bits lie after the table. */
    static final int PENDING_BITS_DISTANCE = 4096;

    private static final int COMMAND = 0x04;
    private static final int STATUS = 0x06;
    private static final int FIRST_BAR = 0x10;
    private static final int POWER = 0x44;
    private static final int EXPRESS = 0x4C;
    private static final int MSI = 0x88;
    private static final int MSI_X = 0xA0;
    private static final int DEVICE_CONTROL = EXPRESS + 8;

    private static final int BUS_MASTER = 0x0004;
    private static final int INTX_DISABLE = 0x0400;
    private static final int INTX_STATUS = 0x0008;
    private static final int CAPABILITY_LIST = 0x0010;
    private static final int MSI_ENABLE = 0x0001;
    private static final int MSI_X_MASK = 0x4000;
    private static final int MSI_X_ENABLE = 0x8000;
    private static final int INITIATE_FLR = 0x8000;
    private static final int LINK_5GT_X8 = 2 | 8 << 4;

    private final ByteBuf initial = Unpooled.wrappedBuffer(new byte[BYTES]);
    private final ByteBuf writable = Unpooled.wrappedBuffer(new byte[BYTES]);
    private final ByteBuf values = Unpooled.wrappedBuffer(new byte[BYTES]);

    ConfigSpace(PciDescription description) {
        defineHeader(description);
        definePowerManagement();
        defineExpress();
        defineMsi(description.msiXVectors() > 0 ? MSI_X : 0);
        if (description.msiXVectors() > 0) {
            defineMsiX(description);
        }
        reset();
    }

    private void defineHeader(PciDescription description) {
        define(0x00, description.vendor() | description.device() << 16, 0);
        // I/O and memory space, bus master, parity and system errors, and INTx disable.
        define(COMMAND, CAPABILITY_LIST << 16, 0x0547);
        define(0x08, description.revision() | description.classCode() << 8, 0);
        define(0x0C, 0, 0xFF); // cache line size
        for (PciDescription.Bar bar : description.bars()) {
            // Software learns a BAR's size from the address bits that stay zero.
            int at = FIRST_BAR + 4 * bar.index();
            define(at, bar.io() ? 1 : 4, -bar.bytes());
            if (!bar.io()) {
                define(at + 4, 0, -1);
            }
        }
        define(0x2C, description.subsystemVendor() | description.subsystem() << 16, 0);
        define(0x34, POWER, 0);
        define(0x3C, 1 << 8, 0xFF); // pin INTA, and the line that software notes
    }

    private void definePowerManagement() {
        defineCapability(POWER, 0x01, EXPRESS, 3, 0); // version 1.2
        define(POWER + 4, 0x08, 0x03); // the power state, and no reset on leaving D3hot
    }

    private void defineExpress() {
        defineCapability(EXPRESS, 0x10, MSI, 2, 0); // version 2, an endpoint
        define(EXPRESS + 0x04, 1 << 28 | 1 << 15 | 3, 0); // FLR, role-based errors, payloads of 1 KiB
        define(DEVICE_CONTROL, 0x2810, 0x78FF);
        define(EXPRESS + 0x0C, LINK_5GT_X8, 0); // link capabilities
        define(EXPRESS + 0x10, LINK_5GT_X8 << 16, 0x00CB); // link control and status
        define(EXPRESS + 0x2C, 0x06, 0); // speeds of 2.5 and 5 GT/s
        define(EXPRESS + 0x30, 2, 0x0F); // target speed
    }

    private void defineMsi(int next) {
        defineCapability(MSI, 0x05, next, 0x80, MSI_ENABLE); // one vector, with a 64-bit address
        define(MSI + 4, 0, ~3);
        define(MSI + 8, 0, -1);
        define(MSI + 12, 0, 0xFFFF);
    }

    private void defineMsiX(PciDescription description) {
        defineCapability(MSI_X, 0x11, 0, description.msiXVectors() - 1, MSI_X_ENABLE | MSI_X_MASK);
        define(MSI_X + 4, description.msiXOffset() | description.msiXBar(), 0);
        define(MSI_X + 8, (description.msiXOffset() + PENDING_BITS_DISTANCE) | description.msiXBar(), 0);
    }

    private void defineCapability(int at, int id, int next, int control, int writableControl) {
        define(at, id | next << 8 | control << 16, writableControl << 16);
    }

    private void define(int at, int value, int writableBits) {
        initial.setIntLE(at, value);
        writable.setIntLE(at, writableBits);
    }

    synchronized void reset() {
        values.setBytes(0, initial, 0, BYTES);
    }

    synchronized void read(int offset, int bytes, ByteBuf into, boolean intxAsserted) {
        values.setShortLE(STATUS, CAPABILITY_LIST | (intxAsserted ? INTX_STATUS : 0));
        into.writeBytes(values, offset, bytes);
    }

    /** Returns true if the write asks for a function level reset. */
    synchronized boolean write(int offset, int bytes, ByteBuf from) {
        boolean reset = false;
        for (int at = offset; at < offset + bytes; at++) {
            int value = from.readUnsignedByte();
            int mask = writable.getByte(at);
            values.setByte(at, (values.getByte(at) & ~mask) | (value & mask));
            reset |= at == DEVICE_CONTROL + 1 && ((value << 8) & INITIATE_FLR) != 0;
        }
        return reset;
    }

    boolean busMaster() {
        return isSet(COMMAND, BUS_MASTER);
    }

    boolean intxDisabled() {
        return isSet(COMMAND, INTX_DISABLE);
    }

    boolean msiEnabled() {
        return isSet(MSI + 2, MSI_ENABLE);
    }

    boolean msiXEnabled() {
        return isSet(MSI_X + 2, MSI_X_ENABLE);
    }

    boolean msiXMasked() {
        return isSet(MSI_X + 2, MSI_X_MASK);
    }

    private synchronized boolean isSet(int register, int bit) {
        return (values.getUnsignedShortLE(register) & bit) != 0;
    }
}
