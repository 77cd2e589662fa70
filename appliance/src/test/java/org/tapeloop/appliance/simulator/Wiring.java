package org.tapeloop.appliance.simulator;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Pipe;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Counters;

/** The media between the hosts and the library. A host's cable or fibre flips bits, which its CRCs must catch. */
final class Wiring {
    private static final Wwn SWITCH = new Wwn(0x3000000000AA0000L);

    private final World world;
    private final Faults faults;
    private final Scenario.Layout layout;
    private final EthernetSegment segment;
    private final Hub hub;
    private final FabricSwitch fabric;
    private final List<Link> loopPorts = new ArrayList<>();
    private final List<Runnable> stops = new ArrayList<>();

    Wiring(World world, Faults faults, Scenario.Layout layout) {
        this.world = world;
        this.faults = faults;
        this.layout = layout;
        segment = newSegment();
        hub = new Hub(world.scheduler, world.allocator);
        fabric = new FabricSwitch(SWITCH, Zoning.OPEN, world.scheduler, new PortStatistics());
        if (layout == Scenario.Layout.FABRIC || layout == Scenario.Layout.PUBLIC_LOOP) {
            Fcf forwarder = new Fcf(fabric, segment, FcoeFraming.MAX_FCOE_BYTES, world.scheduler, world.allocator);
            forwarder.start();
            stops.add(forwarder::stop);
        }
        if (layout == Scenario.Layout.PUBLIC_LOOP) {
            fabric.attachLoop(name -> onLoop(PortSettings.flPort("fabric", name), true));
        }
    }

    Link libraryLink(PortIdentity port, boolean changer) {
        PortSettings settings = PortSettings.nlPort(port.label(), port.portName());
        return switch (layout) {
            case PRIVATE_LOOP, PUBLIC_LOOP ->
                onLoop(changer ? settings.withCredit(4).halfDuplex() : settings, false);
            case FABRIC -> fabric.newDirectLink();
            case VN2VN ->
                new Vn2VnLink(settings(port, Fc4Role.TARGET), segment, world.scheduler, world.allocator, drops());
        };
    }

    Link hostLink(PortIdentity port) {
        if (layout == Scenario.Layout.PRIVATE_LOOP
                || (layout == Scenario.Layout.PUBLIC_LOOP && world.random.nextBoolean())) {
            return onLoop(PortSettings.nlPort(port.label(), port.portName()), world.random.nextBoolean());
        }
        EthernetSegment own = newSegment();
        CableEnd near = new CableEnd(own);
        CableEnd far = new CableEnd(segment);
        near.other = far;
        far.other = near;
        return new AutoFcoeLink(settings(port, Fc4Role.INITIATOR), own, world.scheduler, world.allocator, drops());
    }

    /** Empty where there is no loop. */
    List<Link> loopPorts() {
        return loopPorts;
    }

    void stop() {
        stops.forEach(Runnable::run);
        fabric.stop();
        hub.unplugAll();
    }

    private EthernetSegment newSegment() {
        return new EthernetSegment(world.scheduler, drops());
    }

    private static Counters<Drop> drops() {
        return new Counters<>(Drop.class);
    }

    private static Vn2VnLink.Settings settings(PortIdentity port, Fc4Role role) {
        return new Vn2VnLink.Settings(port.portName(), port.nodeName(), role, FcoeFraming.MAX_FCOE_BYTES);
    }

    private Link onLoop(PortSettings settings, boolean coded) {
        LoopPort port = new LoopPort(world.scheduler, settings, LoopListener.NONE);
        if (settings.flPort()) {
            hub.addOnFibre(port, UnaryOperator.identity());
        } else if (coded) {
            Pipe fibre = new Pipe(world.scheduler);
            hub.plug(settings.name(), new NoisyFibre(fibre.near()));
            port.attach(new NoisyFibre(fibre.far()), world.allocator);
        } else {
            hub.add(port);
        }
        loopPorts.add(port);
        return port;
    }

    private void flipBit(ByteBuf bytes, int from) {
        int at = world.random.nextInt(bytes.readerIndex() + from, bytes.writerIndex());
        bytes.setByte(at, bytes.getByte(at) ^ (1 << world.random.nextInt(Byte.SIZE)));
        world.trace.note("  a bit is flipped in byte %d of %d", at, bytes.readableBytes());
    }

    private final class CableEnd implements Station {
        private final EthernetSegment.Port port;
        private CableEnd other;

        CableEnd(EthernetSegment at) {
            port = at.plugRemote(this);
        }

        @Override
        public void receive(EthernetHeader header, ByteBuf frame) {
            ByteBuf copy = world.allocator.heapBuffer(frame.readableBytes()).writeBytes(frame.slice());
            if (faults.strikes(Faults.Kind.CORRUPTED)) {
                if (header.etherType() != FcoeFraming.ETHER_TYPE) {
                    // FIP has only Ethernet's own check, which discards the frame.
                    world.trace.note("  a FIP message from %s is lost", header.source());
                    copy.release();
                    return;
                }
                flipBit(copy, EthernetHeader.BYTES);
            }
            world.scheduler.execute(() -> {
                other.port.transmit(copy);
                copy.release();
            });
        }
    }

    private final class NoisyFibre implements ByteStream {
        private final ByteStream stream;

        NoisyFibre(ByteStream stream) {
            this.stream = stream;
        }

        @Override
        public void write(ByteBuf bytes) {
            if (bytes.isReadable() && faults.strikes(Faults.Kind.CORRUPTED)) {
                flipBit(bytes, 0);
            }
            stream.write(bytes);
        }

        @Override
        public void open(Listener listener) {
            stream.open(listener);
        }

        @Override
        public boolean isWritable() {
            return stream.isWritable();
        }

        @Override
        public void setReading(boolean reading) {
            stream.setReading(reading);
        }

        @Override
        public void close() {
            stream.close();
        }
    }
}
