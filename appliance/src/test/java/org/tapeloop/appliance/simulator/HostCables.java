package org.tapeloop.appliance.simulator;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Pipe;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.runtime.Counters;

/** Joins the hosts to the library's interconnect. A host's cable or fibre flips bits, which its CRCs must catch. */
final class HostCables {
    private final World world;
    private final Faults faults;
    private final Interconnect interconnect;
    private final List<Link> loopPorts;

    HostCables(World world, Faults faults, Interconnect interconnect) {
        this.world = world;
        this.faults = faults;
        this.interconnect = interconnect;
        loopPorts = new ArrayList<>(interconnect.loopPorts());
    }

    Link hostLink(PortIdentity port) {
        if (interconnect.topology() == TopologyKind.PRIVATE_LOOP
                || (interconnect.topology() == TopologyKind.PUBLIC_LOOP && world.random.nextBoolean())) {
            return onLoop(PortSettings.nlPort(port.label(), port.portName()), world.random.nextBoolean());
        }
        EthernetSegment own = new EthernetSegment(world.scheduler, drops());
        CableEnd near = new CableEnd(own);
        CableEnd far = new CableEnd(interconnect.segment().orElseThrow());
        near.other = far;
        far.other = near;
        Vn2VnLink.Settings settings =
                new Vn2VnLink.Settings(port.portName(), port.nodeName(), Fc4Role.INITIATOR, interconnect.fcoeBytes());
        return new AutoFcoeLink(settings, own, world.scheduler, world.allocator, drops());
    }

    /** The library's, the switch's and the hosts'. Empty where there is no loop. */
    List<Link> loopPorts() {
        return loopPorts;
    }

    private static Counters<Drop> drops() {
        return new Counters<>(Drop.class);
    }

    private Link onLoop(PortSettings settings, boolean coded) {
        LoopPort port = new LoopPort(world.scheduler, settings, LoopListener.NONE);
        if (coded) {
            Pipe fibre = new Pipe(world.scheduler);
            interconnect.plug(settings.name(), new NoisyFibre(fibre.near()));
            port.attach(new NoisyFibre(fibre.far()), world.allocator);
        } else {
            interconnect.hub().orElseThrow().add(port);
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
