package org.tapeloop.fc.fabric;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.coding.Pipe;
import org.tapeloop.fc.coding.TestFrames;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fcoe.AutoFcoeLink;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.Vn2VnLink;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.fcp.target.Confirmation;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Fc4Role;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopListener;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.PortSettings;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** Whole ports, with FCP above them, on every kind of link to the switch. */
class StorageNetworkTest {
    private static final Duration LIMIT = Duration.ofSeconds(60);
    private static final int MIB = 1 << 20;

    private enum Attach {
        LOOP,
        DIRECT,
        ENODE,
        VN2VN
    }

    private record Drive(LocalPort port, FcpTarget target, OneBlockDevice device) {}

    private record Host(LocalPort port, FcpInitiator initiator, Cable cable) {}

    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final TestFrames allocator = new TestFrames();
    private final PortStatistics statistics = new PortStatistics();
    private final Counters<Drop> drops = statistics.drops;
    private final FabricSwitch fabric =
            new FabricSwitch(new Wwn(0x3000_0000_0000_0099L), Zoning.OPEN, scheduler, statistics);
    private final EthernetSegment segment = new EthernetSegment(scheduler, drops);
    private final Fcf fcf = new Fcf(fabric, segment, FcoeFraming.MAX_FCOE_BYTES, scheduler, allocator);
    private final Hub hub = new Hub(scheduler, allocator);
    private final LoopPort flPort =
            new LoopPort(scheduler, PortSettings.flPort("fabric", fabric.name()), LoopListener.NONE);
    private final List<LocalPort> ports = new ArrayList<>();
    private final List<Cable> cables = new ArrayList<>();
    private final List<Drive> drives = new ArrayList<>();
    private boolean slowLoop;

    @AfterEach
    void nothingLeaks() {
        ports.forEach(LocalPort::stop);
        fabric.stop();
        hub.unplugAll();
        cables.forEach(Cable::cut);
        scheduler.advance(Duration.ofSeconds(1));
        assertThat(allocator.bytesInUse()).isZero();
    }

    private void serve(Attach how, int count) {
        if (how != Attach.VN2VN) {
            fcf.start();
        }
        if (how == Attach.LOOP) {
            Pipe pipe = new Pipe(scheduler);
            hub.plug("fabric", pipe.near());
            flPort.attach(slowLoop ? new SlowStream(pipe.far()) : pipe.far(), allocator);
            fabric.attachLoop(name -> flPort);
        }
        addDrives(how, count);
    }

    private void addDrives(Attach how, int count) {
        EthernetSegment own = new EthernetSegment(scheduler, drops);
        cables.add(Cable.join(segment, own, scheduler, drops));
        Enode enode = new Enode(
                new Enode.Settings(new MacAddress(0x0200_0000_0077L), new Wwn(0x77), 2158),
                own,
                scheduler,
                allocator,
                drops);
        for (int n = 0; n < count; n++) {
            Wwn name = nextName();
            LocalPort port = port(
                    name,
                    switch (how) {
                        case LOOP -> loopPort(name);
                        case DIRECT -> fabric.newDirectLink();
                        case ENODE -> enode.newLink();
                        case VN2VN ->
                            new Vn2VnLink(
                                    new Vn2VnLink.Settings(name, name, Fc4Role.TARGET, 2158),
                                    segment,
                                    scheduler,
                                    allocator,
                                    drops);
                    });
            OneBlockDevice device = new OneBlockDevice();
            FcpTarget target = new FcpTarget(port, device, allocator, Confirmation.SAFE);
            port.start(target);
            drives.add(new Drive(port, target, device));
        }
        await(() -> drives.stream().allMatch(drive -> drive.port.isOnline()));
        scheduler.advance(Duration.ofSeconds(1));
    }

    private Wwn nextName() {
        return new Wwn(0x5001_04f0_0000_0001L + ports.size());
    }

    private Link loopPort(Wwn name) {
        LoopPort link = new LoopPort(scheduler, PortSettings.nlPort(name.toString(), name), LoopListener.NONE);
        hub.add(link);
        return link;
    }

    private LocalPort port(Wwn name, Link link) {
        LocalPort port = new LocalPort(
                new PortIdentity("port" + ports.size(), name, name, "TEST", "test"),
                link,
                scheduler,
                new PortStatistics(),
                true);
        ports.add(port);
        return port;
    }

    @Test
    void hostsDoNotLogInToEachOther() {
        serve(Attach.DIRECT, 2);
        List<Host> hosts = List.of(fcoeHost(), fcoeHost(), fcoeHost());
        scheduler.advance(Duration.ofSeconds(5));

        assertThat(hosts)
                .allSatisfy(host -> assertThat(host.port.logins().all()).hasSize(2));
    }

    @Test
    void aHostFindsItsTargetsOnASwitchWithoutGidFf() {
        serve(Attach.DIRECT, 2);
        AtomicInteger refused = new AtomicInteger();
        Link oldSwitch = new TappedLink(fabric.newDirectLink(), (direction, frame) -> {
            if (frame.header().dId() == PortId.DIRECTORY_SERVER
                    && frame.payload().getUnsignedShort(8) == 0x01F1) {
                frame.payload().setShort(8, 0x01FF);
                refused.incrementAndGet();
            }
        });

        assertThat(loggedIn(host(nextName(), oldSwitch, null))).isEqualTo(2);
        assertThat(refused).hasValue(1);
    }

    private Host fcoeHost() {
        EthernetSegment own = new EthernetSegment(scheduler, drops);
        Cable cable = Cable.join(segment, own, scheduler, drops);
        cables.add(cable);
        Wwn name = nextName();
        return host(
                name,
                new AutoFcoeLink(
                        new Vn2VnLink.Settings(name, name, Fc4Role.INITIATOR, 2158), own, scheduler, allocator, drops),
                cable);
    }

    private Host loopHost() {
        Wwn name = nextName();
        return host(name, loopPort(name), null);
    }

    private Host host(Wwn name, Link link, Cable cable) {
        LocalPort port = port(name, link);
        Host host = new Host(port, new FcpInitiator(port, allocator, FcpInitiator.FULL_RECOVERY), cable);
        port.start(host.initiator);
        await(() -> loggedIn(host) == drives.size());
        return host;
    }

    private static long loggedIn(Host host) {
        return host.initiator.targets().stream()
                .filter(RemoteTarget::isLoggedIn)
                .count();
    }

    private void await(BooleanSupplier condition) {
        assertThat(scheduler.runUntil(condition, LIMIT)).isTrue();
    }

    /** Completes with the data that came back. */
    private CompletableFuture<byte[]> start(Host host, Drive drive, ScsiRequest request) {
        CompletableFuture<byte[]> done = new CompletableFuture<>();
        host.initiator.targets().stream()
                .filter(target -> target.portName().equals(drive.port.identity().portName()))
                .findFirst()
                .orElseThrow()
                .execute(request, result -> {
                    if (result instanceof ScsiResult.Answered answered) {
                        done.complete(ByteBufUtil.getBytes(answered.dataIn()));
                        answered.dataIn().release();
                    } else {
                        done.completeExceptionally(new IOException(result.toString()));
                    }
                });
        return done;
    }

    private CompletableFuture<byte[]> write(Host host, Drive drive, byte[] block) {
        return write(host, drive, Lun.ZERO, block);
    }

    private CompletableFuture<byte[]> write(Host host, Drive drive, Lun lun, byte[] block) {
        return start(
                host,
                drive,
                ScsiRequest.write(lun, Cdb.parse("0A 00 00 00 00 00"), Unpooled.wrappedBuffer(block), LIMIT));
    }

    private CompletableFuture<byte[]> read(Host host, Drive drive) {
        return start(
                host,
                drive,
                ScsiRequest.read(Lun.ZERO, Cdb.parse("08 00 00 00 00 00"), drive.device.block.length, LIMIT));
    }

    private byte[] finish(CompletableFuture<byte[]> command) {
        await(command::isDone);
        return command.join();
    }

    private static byte[] block(int bytes) {
        byte[] block = new byte[bytes];
        new SplittableRandom(bytes).nextBytes(block);
        return block;
    }

    private void roundTrip(Host host, Drive drive, int bytes) {
        finish(write(host, drive, block(bytes)));
        assertThat(Arrays.equals(finish(read(host, drive)), block(bytes))).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "LOOP, PUBLIC_LOOP, FABRIC",
        "DIRECT, FABRIC, FABRIC",
        "ENODE, FABRIC, FABRIC",
        "VN2VN, MULTIPOINT, MULTIPOINT"
    })
    void aHostFindsOutWhatIsThereAndUsesIt(Attach how, Attachment ofDrives, Attachment ofHost) {
        serve(how, 3);
        Host host = fcoeHost();
        roundTrip(host, drives.get(2), MIB + 1);
        scheduler.advance(Duration.ofMinutes(10));
        roundTrip(host, drives.get(0), 100);

        assertThat(drives.get(0).port.attachment()).isEqualTo(ofDrives);
        assertThat(host.port.attachment()).isEqualTo(ofHost);
        assertThat(host.port.statistics().logins.get(LoginKind.PRLI)).isEqualTo(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"LOOP", "DIRECT", "ENODE"})
    void aHostHearsOfAPortThatLeavesAndReturns(Attach how) {
        serve(how, 2);
        Host host = fcoeHost();
        Drive drive = drives.get(0);
        int address = drive.port.portId();

        drive.port.stop();
        await(() -> loggedIn(host) == 1);
        drive.port.start(drive.target);
        await(() -> loggedIn(host) == 2);

        roundTrip(host, drive, 5000);
        roundTrip(host, drives.get(1), 5000);
        assertThat(drive.port.portId()).isEqualTo(address);
    }

    @ParameterizedTest
    @EnumSource(names = {"LOOP", "DIRECT", "ENODE"})
    void targetsLoseAHostAsSoonAsItsSocketCloses(Attach how) {
        serve(how, 2);
        fcoeHost().cable.cut();
        scheduler.advance(Duration.ofMillis(100));

        assertThat(drives).allSatisfy(drive -> assertThat(drive.device.attached).isEmpty());
    }

    @Test
    void everybodyLogsInAgainWhenTheForwarderIsBack() {
        serve(Attach.ENODE, 3);
        Host host = fcoeHost();
        fcf.stop();
        scheduler.advance(Duration.ofSeconds(30));
        assertThat(loggedIn(host)).isZero();

        fcf.start();
        await(() -> loggedIn(host) == 3);
        roundTrip(host, drives.get(1), 5000);
    }

    @Test
    void aLoopWithNoFlPortIsPrivateUntilOneArrives() {
        addDrives(Attach.LOOP, 2);
        Host host = loopHost();
        assertThat(drives.get(0).port.attachment()).isEqualTo(Attachment.PRIVATE_LOOP);
        roundTrip(host, drives.get(0), 5000);

        serve(Attach.LOOP, 0);
        assertThat(drives.get(0).port.attachment()).isEqualTo(Attachment.PUBLIC_LOOP);
        roundTrip(host, drives.get(0), 5000);
    }

    @Test
    void aPortThatTheFlPortRefusedIsPrivateForAWhileAndThenTriesAgain() {
        serve(Attach.LOOP, 0);
        ScriptedLink twin = new ScriptedLink();
        fabric.attach(twin);
        twin.logIn(0, nextName().bits());
        addDrives(Attach.LOOP, 1);
        assertThat(drives.get(0).port.attachment()).isEqualTo(Attachment.PRIVATE_LOOP);

        twin.raise(new LinkEvent.Down());
        scheduler.advance(Duration.ofSeconds(10));

        assertThat(drives.get(0).port.attachment()).isEqualTo(Attachment.PUBLIC_LOOP);
    }

    @Test
    void loopHostsComeAndGoWithoutEndingTheLoginsOfTheFabric() {
        serve(Attach.LOOP, 2);
        Host host = fcoeHost();
        Host neighbour = loopHost();
        roundTrip(neighbour, drives.get(0), 5000);
        neighbour.port.stop();
        scheduler.advance(Duration.ofSeconds(1));
        roundTrip(host, drives.get(0), 5000);

        assertThat(drives.get(0).device.attached).hasSize(1);
        assertThat(drives.get(0).port.statistics().logins.get(LoginKind.FLOGI)).isEqualTo(1);
        assertThat(host.port.statistics().logins.get(LoginKind.PRLI)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 20, 50, 100})
    void aTransferOutlastsALip(int afterMillis) {
        slowLoop = true;
        serve(Attach.LOOP, 1);
        Host host = fcoeHost();
        for (boolean writes : List.of(true, false)) {
            CompletableFuture<byte[]> command =
                    writes ? write(host, drives.get(0), block(MIB)) : read(host, drives.get(0));
            scheduler.advance(Duration.ofMillis(afterMillis));
            assertThat(drives.get(0).port.link().initializeLoop(Lip.F7, Lip.F7)).isTrue();

            byte[] dataIn = finish(command);
            assertThat(Arrays.equals(writes ? drives.get(0).device.block : dataIn, block(MIB)))
                    .isTrue();
            scheduler.advance(Duration.ofSeconds(1));
        }
    }

    @Test
    void aFastHostIsHeldToThePaceOfASlowLoopAndLosesNothing() {
        slowLoop = true;
        serve(Attach.LOOP, 1);
        Host host = fcoeHost();

        // Twelve bursts at once are more than the FL_Port can queue for one port.
        host.cable.otherEnd().setReading(false);
        List<CompletableFuture<byte[]>> writes = IntStream.range(0, 12)
                .mapToObj(lun -> write(host, drives.get(0), Lun.of(lun), block(MIB / 2)))
                .toList();
        await(() -> host.cable.otherEnd().unread.size() == writes.size());
        host.cable.otherEnd().setReading(true);
        writes.forEach(this::finish);

        assertThat(host.cable.holds).isPositive();
        assertThat(fabric.holds().get(HoldEvent.EXPIRED)).isZero();
        assertThat(flPort.drops().get(Drop.QUEUE_FULL) + drops.get(Drop.QUEUE_FULL))
                .isZero();
        assertThat(drives)
                .allSatisfy(drive -> assertThat(Arrays.equals(drive.device.block, block(MIB / 2)))
                        .isTrue());
    }

    @ParameterizedTest
    @EnumSource(names = {"LOOP", "DIRECT"})
    void aHostThatStopsReadingDelaysOthersBrieflyAndItsLossesAreCounted(Attach how) {
        serve(how, 1);
        Host stuck = fcoeHost();
        Host other = fcoeHost();
        Drive drive = drives.get(0);
        drive.device.block = block(8 * MIB);
        stuck.cable.otherEnd().setReading(false);
        CompletableFuture<byte[]> stalled = read(stuck, drive);
        await(() -> fabric.holds().get(HoldEvent.STARTED) > 0);

        long began = scheduler.nanoTime();
        roundTrip(other, drive, 5000);

        assertThat(Duration.ofNanos(scheduler.nanoTime() - began)).isLessThan(Duration.ofMillis(600));
        scheduler.advance(Duration.ofSeconds(1));
        assertThat(stuck.cable.otherEnd().unread.size()).isEqualTo(Cable.MAX_FRAMES);
        assertThat(drops.get(Drop.QUEUE_FULL)).isGreaterThanOrEqualTo(8 * MIB / 2048 - Cable.MAX_FRAMES);

        stuck.cable.otherEnd().setReading(true);
        assertThat(Arrays.equals(finish(stalled), block(8 * MIB)))
                .as("recovered by REC and SRR")
                .isTrue();
    }

    /** Lets what is written through at some 10 MB/s. */
    private final class SlowStream implements ByteStream {
        private static final int NANOS_PER_BYTE = 100;

        private final ByteStream stream;
        private long freeAt;

        SlowStream(ByteStream stream) {
            this.stream = stream;
        }

        @Override
        public void write(ByteBuf bytes) {
            freeAt = Math.max(freeAt, scheduler.nanoTime()) + (long) NANOS_PER_BYTE * bytes.readableBytes();
            scheduler.schedule(Duration.ofNanos(freeAt - scheduler.nanoTime()), () -> stream.write(bytes));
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
