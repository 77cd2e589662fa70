package org.tapeloop.appliance.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.appliance.network.OwnNetwork.shell;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcoe.FipMessage;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.runtime.Counters;
import org.tapeloop.transport.PortThread;
import org.tapeloop.transport.ethernet.Uplink;
import org.tapeloop.transport.packet.RawEthernet;

/** Both ends of a veth pair, with the Linux kernel between them. */
@ExtendWith(OwnNetwork.class)
class RawEthernetTest {
    private static final Duration LIMIT = Duration.ofSeconds(60);
    private static final int FRAME_BYTES = 2108;
    private static final long LEFT = 0x0E_FC_00_01_00_01L;
    private static final long RIGHT = 0x0E_FC_00_01_00_02L;

    @TempDir
    Path folder;

    /** A segment on an interface, with one local station that numbers its frames. */
    private static final class End implements Station, AutoCloseable {
        final PortThread thread = new PortThread("end");
        final Counters<Drop> drops = new Counters<>(Drop.class);
        final List<Integer> received = Collections.synchronizedList(new ArrayList<>());
        final EthernetSegment segment;
        final EthernetSegment.Port port;
        final MacAddress mac;
        private MacAddress destination;
        private int next;
        private int end;

        End(String name, long address, int vlan) throws IOException {
            mac = new MacAddress(address);
            segment = new EthernetSegment(thread, drops, vlan);
            port = segment.plugLocal(this);
            Uplink.keep(name, new RawEthernet(name, segment, drops, thread)::open, thread);
        }

        void transmit(MacAddress to, int etherType, int number) {
            ByteBuf frame = thread.allocator().directBuffer(FRAME_BYTES);
            new EthernetHeader(to, mac, etherType).write(frame);
            port.transmit(frame.writeInt(number).writeZero(FRAME_BYTES - frame.writerIndex()));
            frame.release();
        }

        /** Sends as a bulk sender does, only while there is room. */
        void send(End to, int count) {
            thread.run(() -> {
                destination = to.mac;
                end += count;
                onWritable();
            });
        }

        @Override
        public void onWritable() {
            while (next < end && port.isWritable(destination)) {
                transmit(destination, FcoeFraming.ETHER_TYPE, next++);
            }
        }

        @Override
        public void receive(EthernetHeader header, ByteBuf frame) {
            received.add(
                    frame.readableBytes() == FRAME_BYTES
                            ? frame.getInt(frame.readerIndex() + EthernetHeader.BYTES)
                            : -1);
        }

        @Override
        public void close() {
            thread.close();
        }
    }

    private static void makePair(int mtu) throws Exception {
        shell("ip link set lo up; ip link add left mtu %1$d up type veth peer name right mtu %1$d; ip link set right up"
                .formatted(mtu));
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - start).isLessThan(LIMIT.toNanos());
            Thread.sleep(5);
        }
    }

    /** Lets each end learn where the other is. */
    private static void greet(End left, End right) throws InterruptedException {
        for (End from : List.of(left, right)) {
            End to = from == left ? right : left;
            from.thread.run(() -> from.transmit(to.mac, FipMessage.ETHER_TYPE, 0));
            await(() -> !to.received.isEmpty());
            to.received.clear();
        }
    }

    @Test
    void taggedFramesArriveWholeAndInOrderThroughASlowLink() throws Exception {
        makePair(2500);
        shell("tc qdisc add dev left root tbf rate 200mbit burst 20000 limit 10000000");
        try (End left = new End("left", LEFT, 1002);
                End right = new End("right", RIGHT, 1002);
                End otherVlan = new End("right", RIGHT + 1, 7)) {
            greet(left, right);
            left.thread.run(() -> left.transmit(right.mac, 0x0800, -2));
            left.send(right, 3000);
            await(() -> right.received.size() >= 3000);

            assertThat(right.received)
                    .isEqualTo(IntStream.range(0, 3000).boxed().toList());
            assertThat(otherVlan.received).isEmpty();
            assertThat(left.drops.get(Drop.QUEUE_FULL)).isZero();
        }
    }

    @Test
    void theReceiveFilterFollowsTheAddressesInUse() throws Exception {
        makePair(2500);
        try (End left = new End("left", LEFT, 0)) {
            left.send(left, 1);
            assertThat(shell("bridge fdb show dev left")).contains("0e:fc:00:01:00:01", "01:10:18:01:00:02");

            left.thread.run(() -> left.port.forget(left.mac));
            assertThat(shell("bridge fdb show dev left")).doesNotContain("0e:fc:00:01:00:01");
        }
        assertThat(shell("bridge fdb show dev left"))
                .as("after the thread has stopped")
                .doesNotContain("01:10:18");
    }

    @Test
    void whatTheKernelCannotKeepDuringAHoldIsCounted() throws Exception {
        makePair(2500);
        try (End left = new End("left", LEFT, 0);
                End right = new End("right", RIGHT, 0)) {
            greet(left, right);
            Runnable release = right.thread.call(() -> right.segment.hold(left.mac));
            left.send(right, 10_000);
            await(() -> left.thread.call(() -> left.next == left.end));
            right.thread.run(release);

            await(() -> right.received.size() + right.drops.get(Drop.QUEUE_FULL) == 10_000);
            assertThat(right.drops.get(Drop.QUEUE_FULL)).isPositive();
        }
    }

    @Test
    void anEnodeFindsItsSwitchsVlanAtASmallMtuAndComesBackWithTheInterface() throws Exception {
        makePair(1500);
        try (Appliance fabric = serve("fabric")
                        .fcoe("left")
                        .topology(Topology.FABRIC)
                        .vlan(1002)
                        .start();
                Appliance enode =
                        serve("enode").fcoe("right").topology(Topology.ENODE).start()) {
            assertThat(enode.awaitReady(LIMIT)).isTrue();
            assertThat(fabric.describe()).anyMatch(line -> line.endsWith("its MTU limits frames to 1452 bytes"));

            shell("ip link delete left");
            await(() -> !enode.isReady() && !fabric.isReady());
            makePair(1500);
            await(() -> enode.isReady() && fabric.isReady());
        }
    }

    @Test
    void anInterfaceThatCannotBeUsedIsRefusedByName() throws Exception {
        makePair(500);
        shell("ip link set right mtu 2500 down");

        assertThatThrownBy(() -> serve("a").fcoe("left").start()).hasMessageContaining("name the --topology");
        Map.of(
                        "eth7", "there is no network interface 'eth7'",
                        "lo", "lo is not an Ethernet interface",
                        "right", "right is down; bring it up with: ip link set right up",
                        "left",
                                "the MTU of left is 500, and FCoE needs at least 558; for full frames: ip link set left mtu 2500")
                .forEach((name, message) -> assertThatThrownBy(() ->
                                serve("a").fcoe(name).topology(Topology.VN2VN).start())
                        .hasMessage(message));
    }

    private ApplianceBuilder serve(String name) {
        return Appliance.builder().data(folder.resolve(name)).cartridges(0).http("127.0.0.1:0");
    }
}
