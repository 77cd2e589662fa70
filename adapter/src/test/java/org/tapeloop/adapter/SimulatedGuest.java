package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.OptionalInt;
import org.tapeloop.adapter.isp.Card;
import org.tapeloop.adapter.isp.Isp2532;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.pci.PciBus;
import org.tapeloop.adapter.port.RestartableLink;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.runtime.Counters;

/** A machine with an adapter that is plugged into a simulated library, all on virtual time. */
final class SimulatedGuest implements Guest, PciBus, AutoCloseable {
    static final Wwn NAME = Wwn.parse("21:00:00:24:ff:01:02:03");

    final VirtualLibrary library;
    final Isp2532 chip;
    private final ByteBuf memory = Unpooled.wrappedBuffer(new byte[MEMORY_BYTES]);
    private boolean interrupted;

    SimulatedGuest(VirtualLibrary library) {
        this(library, new Card(NAME, OptionalInt.empty(), true));
    }

    SimulatedGuest(VirtualLibrary library, Card card) {
        this.library = library;
        Counters<Drop> drops = new Counters<>(Drop.class);
        PortLink link = new PortLink(new RestartableLink(library.newHostLink(card.identity(), true, drops)), drops);
        chip = new Isp2532(card, this, link, library.scheduler(), library.allocator());
    }

    /** Arms one fault rule, written as in a file. */
    ArmedRule arm(String rule) {
        byte[] file = ("faults: [{" + rule + "}]").getBytes(StandardCharsets.UTF_8);
        return library.faults().arm(Rule.readAll(file, "test")).get(0);
    }

    @Override
    public int read(int register, int bytes) {
        return chip.read(1, register, bytes);
    }

    @Override
    public void write(int register, int bytes, int value) {
        chip.write(1, register, bytes, value);
    }

    @Override
    public ByteBuf memory() {
        return memory;
    }

    @Override
    public boolean awaitInterrupt(Duration limit) {
        boolean came = library.scheduler().runUntil(() -> interrupted, limit);
        interrupted = false;
        return came;
    }

    @Override
    public void read(long address, ByteBuf into, int bytes) throws DmaException {
        into.writeBytes(memory, offsetOf(address, bytes), bytes);
    }

    @Override
    public void write(long address, ByteBuf from, int bytes) throws DmaException {
        from.readBytes(memory, offsetOf(address, bytes), bytes);
    }

    private static int offsetOf(long address, int bytes) throws DmaException {
        assertThat(bytes).isNotNegative();
        if (address < BASE || address - BASE > MEMORY_BYTES - (long) bytes) {
            throw new DmaException(address, bytes);
        }
        return (int) (address - BASE);
    }

    @Override
    public void raiseInterrupt(int vector) {
        assertThat(vector).isBetween(0, 1);
        interrupted = true;
    }

    @Override
    public void lowerInterrupt() {}

    /** Switches the machine off. */
    @Override
    public void close() {
        chip.reset();
        library.scheduler().advance(Duration.ofSeconds(10));
    }
}
