package org.tapeloop.fc.fabric;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.Rig;
import org.tapeloop.fc.loop.SimSocket;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/**
 * Whole ports that write and read while loop hosts join and leave. The streaming hosts offer no retransmission, so one
 * lost frame fails a command.
 */
class VisitingHostsTest {
    private static final Duration LIMIT = Duration.ofSeconds(30);
    private static final int DRIVES = 3;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void hostsThatCannotRetransmitStreamThroughJoinsAndDepartures(boolean publicLoop) {
        Rig.forSeeds(6, rig -> {
            Network network = new Network(rig, publicLoop);
            List<Stream> streams = new ArrayList<>();
            for (int drive = 0; drive < DRIVES; drive++) {
                boolean fcoe = publicLoop && drive > 0;
                Host host = fcoe ? network.fcoeHost() : network.loopHost();
                rig.await(LIMIT, host::isReady);
                streams.add(new Stream(rig, host, network.drives.get(drive)));
            }

            List<Host> visitors = new ArrayList<>();
            for (int step = 0; step < 16; step++) {
                if (visitors.size() < 1 + rig.random.nextInt(3)) {
                    visitors.add(network.loopHost());
                } else {
                    Host leaver = visitors.remove(rig.random.nextInt(visitors.size()));
                    rig.await(LIMIT, leaver::isReady);
                    leaver.leave();
                }
                rig.run(rig.maxLatency.multipliedBy(rig.random.nextInt(1 << rig.random.nextInt(9))));
            }
            for (Host leaver : visitors) {
                rig.await(LIMIT, leaver::isReady);
                leaver.leave();
            }
            streams.forEach(Stream::finish);
            rig.run(Duration.ofSeconds(1));

            assertThat(network.devices)
                    .as("every visitor's LOGO has arrived")
                    .allMatch(device -> device.attached.size() == DRIVES);
            network.close();
        });
    }

    /** A host's port, and its end of its fibre if it is on the loop. */
    private record Host(LocalPort port, FcpInitiator initiator, SimSocket fibre) {
        boolean isReady() {
            return initiator.isSettled()
                    && initiator.targets().stream()
                                    .filter(RemoteTarget::isLoggedIn)
                                    .count()
                            == DRIVES;
        }

        void leave() {
            initiator.logOut(() -> port.link().prepareToStop(() -> {
                port.stop();
                fibre.close();
            }));
        }
    }

    /** Writes a block and reads it back, over and over. */
    private static final class Stream {
        private final Rig rig;
        private final RemoteTarget drive;
        private int roundTrips;
        private int lastRoundTrip = Integer.MAX_VALUE;

        Stream(Rig rig, Host host, LocalPort drivePort) {
            this.rig = rig;
            drive = host.initiator().targets().stream()
                    .filter(target ->
                            target.portName().equals(drivePort.identity().portName()))
                    .findAny()
                    .orElseThrow();
            roundTrip();
        }

        private void roundTrip() {
            byte[] block = new byte[1 + rig.random.nextInt(rig.random.nextInt(16) == 0 ? 600_000 : 20_000)];
            rig.random.nextBytes(block);
            execute(
                    ScsiRequest.write(Lun.ZERO, Cdb.parse("0A 00 00 00 00 00"), Unpooled.wrappedBuffer(block), LIMIT),
                    nothing -> execute(
                            ScsiRequest.read(Lun.ZERO, Cdb.parse("08 00 00 00 00 00"), block.length, LIMIT), read -> {
                                assertThat(Arrays.mismatch(read, block)).isEqualTo(-1);
                                if (++roundTrips < lastRoundTrip) {
                                    roundTrip();
                                }
                            }));
        }

        /** The pause before each command lets virtual time pass on links that have no latency. */
        private void execute(ScsiRequest request, Consumer<byte[]> then) {
            rig.time.schedule(
                    rig.maxLatency.multipliedBy(1 + rig.random.nextInt(8)),
                    () -> drive.execute(request, result -> {
                        assertThat(result).isInstanceOf(ScsiResult.Answered.class);
                        ScsiResult.Answered answered = (ScsiResult.Answered) result;
                        byte[] dataIn = ByteBufUtil.getBytes(answered.dataIn());
                        answered.dataIn().release();
                        then.accept(dataIn);
                    }));
        }

        void finish() {
            lastRoundTrip = roundTrips + 2;
            rig.await(LIMIT, () -> roundTrips == lastRoundTrip);
        }
    }

    /** Drives on the rig's hub, and a switch with a forwarder if the loop is public. */
    private static final class Network {
        final List<LocalPort> drives = new ArrayList<>();
        final List<OneBlockDevice> devices = new ArrayList<>();
        private final Rig rig;
        private final PortStatistics statistics = new PortStatistics();
        private final EthernetSegment segment;
        private final List<Runnable> toClose = new ArrayList<>();
        private long lastName = 0x5001_04f0_0000_0000L;

        Network(Rig rig, boolean publicLoop) {
            this.rig = rig;
            rig.maxLatency = Duration.ofNanos(20_000L << rig.random.nextInt(6));
            segment = new EthernetSegment(rig.process, statistics.drops);
            if (publicLoop) {
                FabricSwitch fabric = new FabricSwitch(new Wwn(0x3L << 60), Zoning.OPEN, rig.process, statistics);
                Fcf fcf = new Fcf(fabric, segment, FcoeFraming.MAX_FCOE_BYTES, rig.process, rig.frames);
                fcf.start();
                fabric.attachLoop(name -> {
                    LoopPort flPort = new LoopPort(rig.process, PortSettings.flPort("fl", name), LoopListener.NONE);
                    rig.hub.addOnFibre(flPort, fibre -> fibre);
                    return flPort;
                });
                toClose.addAll(List.of(fcf::stop, fabric::stop));
            }
            for (int drive = 0; drive < DRIVES; drive++) {
                LoopPort link = newLoopPort();
                rig.hub.add(link);
                drives.add(newPort(link));
                devices.add(new OneBlockDevice());
                drives.get(drive)
                        .start(new FcpTarget(drives.get(drive), devices.get(drive), rig.frames, Confirmation.SAFE));
            }
            rig.run(Duration.ofSeconds(1));
        }

        Host loopHost() {
            LoopPort link = newLoopPort();
            SimSocket fibre = rig.socket(link.settings().name(), rig.process);
            link.attach(fibre, rig.frames);
            return newHost(link, fibre);
        }

        Host fcoeHost() {
            EthernetSegment own = new EthernetSegment(rig.process, statistics.drops);
            toClose.add(Cable.join(segment, own, rig.process, statistics.drops)::cut);
            Wwn name = new Wwn(++lastName);
            Vn2VnLink.Settings settings =
                    new Vn2VnLink.Settings(name, name, Fc4Role.INITIATOR, FcoeFraming.MAX_FCOE_BYTES);
            return newHost(new AutoFcoeLink(settings, own, rig.process, rig.frames, statistics.drops), null);
        }

        private Host newHost(Link link, SimSocket fibre) {
            LocalPort port = newPort(link);
            FcpInitiator initiator = new FcpInitiator(port, rig.frames, new FcpParameters(0));
            port.start(initiator);
            return new Host(port, initiator, fibre);
        }

        private LoopPort newLoopPort() {
            Wwn name = new Wwn(++lastName);
            return new LoopPort(rig.process, PortSettings.nlPort(name.toString(), name), LoopListener.NONE);
        }

        private LocalPort newPort(Link link) {
            Wwn name = new Wwn(lastName);
            PortIdentity identity = new PortIdentity(name.toString(), name, name, "TEST", "test");
            LocalPort port = new LocalPort(identity, link, rig.process, new PortStatistics(), true);
            toClose.add(0, port::stop);
            return port;
        }

        void close() {
            toClose.forEach(Runnable::run);
        }
    }
}
