package org.tapeloop.adapter.vfio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.tapeloop.adapter.vfio.ClientSocket.hex;
import static org.tapeloop.adapter.vfio.VirtualMachine.CONFIG;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.adapter.vfio.VirtualMachine.InterruptMode;

class VfioUserServerTest extends ServerFixture {
    private static final String READ_VENDOR = "0700 0900 20000000 00000000 00000000 0000000000000000 07000000 02000000";
    private static final String VENDOR = "0700 0900 22000000 01000000 00000000 0000000000000000 07000000 02000000 3412";

    @ParameterizedTest
    @CsvSource(textBlock = """
                    # The device, BAR 1, the ROM, INTx and MSI-X.
                    0400, 10000000 00000000 00000000 00000000, 10000000 03000000 09000000 05000000
                    0500, 20000000 00000000 01000000 00000000 0000000000000000 0000000000000000, \
                          20000000 03000000 01000000 00000000 0040000000000000 0000000000000000
                    0500, 20000000 00000000 06000000 00000000 0000000000000000 0000000000000000, \
                          20000000 00000000 06000000 00000000 0000000000000000 0000000000000000
                    0700, 10000000 00000000 00000000 00000000, 10000000 07000000 00000000 01000000
                    0700, 10000000 00000000 02000000 00000000, 10000000 01000000 02000000 04000000
                    # A write of 8 bytes, an unmap of everything, and a reset.
                    0A00, 1000000000000000 01000000 08000000 0102030405060708, 1000000000000000 01000000 08000000
                    0300, 18000000 02000000 0000000000000000 0000000000000000, 18000000 02000000 0000000000000000 0000000000000000
                    0D00, '', ''
                    """)
    void commandsAreAnsweredAsTheProtocolSays(String command, String request, String reply) throws IOException {
        machine.socket().send(message("3412" + command, 0, hex(request)));
        assertThat(machine.socket().receive()).isEqualTo(message("3412" + command, 1, hex(reply)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0000", "0600", "0B00", "0F00", "FFFF"})
    void anUnknownCommandGetsAHeaderWithAnError(String command) throws IOException {
        machine.socket().send(hex("0500" + command + "10000000 00000000 00000000"));
        assertThat(machine.socket().receive()).isEqualTo(hex("0500" + command + "10000000 21000000 5F000000"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    {}|{}
                    {"capabilities":{"migration":{"max_msg_fds":2},"write_multiple":true}}|{}
                    {"capabilities":{"max_msg_fds":8,"max_dma_maps":65535}}|{"max_dma_maps":16384,"max_msg_fds":8}
                    {"capabilities":{"max_data_xfer_size":1048576}}|{"max_data_xfer_size":65536}
                    """)
    void theVersionsAnswerIsWithinTheProposal(String proposal, String agreed) throws IOException {
        machine.close();
        try (ClientSocket socket = new ClientSocket(path)) {
            socket.send(message("0000 0100", 0, text("\0\0\1\0" + proposal + "\0")));
            assertThat(socket.receive())
                    .isEqualTo(message("0000 0100", 1, text("\0\0\0\0{\"capabilities\":" + agreed + "}\0")));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\0",
                "\1\0\0\0",
                "\0\0\0\0{}",
                "\0\0\0\0{\0",
                "\0\0\0\0{\"capabilities\":{\"max_data_xfer_size\":0}}\0",
                "\0\0\0\0{\"capabilities\":{\"max_msg_fds\":\"many\"}}\0"
            })
    void aBadVersionEndsTheConnection(String payload) throws IOException {
        machine.close();
        try (ClientSocket socket = new ClientSocket(path)) {
            socket.send(message("0000 0100", 0, text(payload)));
            assertThat(socket.receive().getIntLE(8)).isEqualTo(0x21);
            assertThatExceptionOfType(EOFException.class).isThrownBy(socket::receive);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0F000000", "21000100", "FFFFFFFF"})
    void anImpossibleSizeEndsTheConnection(String size) throws Exception {
        machine.socket().send(hex("0000 0900" + size + "00000000 00000000"));
        assertDroppedAndTheNextIsServed();
    }

    @Test
    void tooManyDescriptorsEndTheConnection() throws Exception {
        machine.socket().send(hex(READ_VENDOR), new int[Inbox.MAX_DESCRIPTORS + 1]);
        assertDroppedAndTheNextIsServed();
    }

    @Test
    void aFailingDeviceEndsTheConnection() throws Exception {
        device.broken = true;
        machine.socket().send(message("0000 0900", 0, hex("0000000000000000 01000000 04000000")));
        assertDroppedAndTheNextIsServed();
    }

    private void assertDroppedAndTheNextIsServed() throws Exception {
        assertThatExceptionOfType(EOFException.class).isThrownBy(machine.socket()::receive);
        awaitReset();
        try (VirtualMachine next = new VirtualMachine(path)) {
            assertThat(next.read(CONFIG, 0, 2)).isEqualTo(0x1234);
        }
    }

    @Test
    void messagesMayComeInPiecesOrTogetherAndKeepTheirDescriptors() throws Exception {
        ClientSocket socket = machine.socket();
        int file = ClientSocket.memfd(4096, true);
        machine.view(file, 0, 4096).setByte(0, 7);
        for (int cut = 1; cut < 48; cut++) {
            ByteBuf map = message("0800 0200", 0, hex("20000000 03000000"));
            map.writeLongLE(0).writeLongLE(cut * 4096L).writeLongLE(4096).setIntLE(4, 48);
            socket.send(hex(READ_VENDOR + READ_VENDOR));
            socket.send(map.readSlice(cut), file);
            socket.send(Unpooled.wrappedBuffer(map, hex(READ_VENDOR)));
            assertThat(socket.receive()).isEqualTo(hex(VENDOR));
            assertThat(socket.receive()).isEqualTo(hex(VENDOR));
            assertThat(socket.receive()).isEqualTo(hex("0800 0200 10000000 01000000 00000000"));
            assertThat(socket.receive()).isEqualTo(hex(VENDOR));
            ByteBuf into = Unpooled.buffer();
            server.read(cut * 4096L, into, 1);
            assertThat(into).isEqualTo(hex("07"));
        }
        Libc.close(file);
    }

    @Test
    void aClientThatStopsReadingIsDropped() throws Exception {
        restartImpatient();
        ByteBuf requests = Unpooled.buffer();
        for (int i = 0; i < 3000; i++) {
            requests.writeBytes(message("0000 0900", 0, hex("0000000000000000 07000000 00100000")));
        }
        machine.socket().send(requests);
        awaitReset();
    }

    @Test
    void aSecondClientIsTurnedAwayAndTheFirstIsUndisturbed() throws Exception {
        restartImpatient();
        try (ClientSocket second = new ClientSocket(path)) {
            assertThatExceptionOfType(EOFException.class).isThrownBy(second::receive);
        }
        assertThat(machine.read(CONFIG, 4, 2)).isEqualTo(7);
        assertThat(device.resets.availablePermits()).isZero();
    }

    @Test
    void closingDropsTheClientAndRemovesTheSocket() throws IOException {
        assertThat(Files.getPosixFilePermissions(path)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        server.close();
        assertThat(device.resets.availablePermits()).isOne();
        assertThat(path).doesNotExist();
        assertThatExceptionOfType(EOFException.class).isThrownBy(machine.socket()::receive);
    }

    @Test
    void onlyAStaleSocketIsReplaced() throws IOException {
        assertCannotListen(path, "another process listens there");
        assertCannotListen(Files.writeString(path.resolveSibling("file"), "kept"), "it exists and is not a socket");
        assertThat(path.resolveSibling("file")).hasContent("kept");
        assertCannotListen(path.resolveSibling("x".repeat(108)), "a socket's path has 1 to 107 bytes");
        assertCannotListen(path.resolveSibling("no/folder"), "No such file or directory");

        Path stale = path.resolveSibling("stale");
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(stale))
                .close();
        try (VfioUserServer other = new VfioUserServer(stale)) {
            other.start(new ToyDevice());
            try (VirtualMachine client = new VirtualMachine(stale)) {
                assertThat(client.read(CONFIG, 0, 2)).isEqualTo(0x1234);
            }
        }
    }

    private static void assertCannotListen(Path socket, String reason) {
        assertThatIOException()
                .isThrownBy(() -> new VfioUserServer(socket).close())
                .withMessage("cannot listen on " + socket + ": " + reason);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void randomCommandsAreAllAnsweredAndLeaveNothingOpen(int seed) throws Exception {
        List<String> before = guestResources();
        machine.mapMemory(1 << 20, 4096);
        machine.enableInterrupts(InterruptMode.MSI_X, 4);
        int[] descriptors = {ClientSocket.memfd(8192, true), ClientSocket.eventfd(0, 0)};
        Random random = new Random(seed);
        int accepted = 0;
        for (int id = 0; id < 10_000; id++) {
            int command = random.nextInt(15);
            ByteBuf request = message("0000 0000", 0, randomPayload(random, command));
            machine.socket()
                    .send(
                            request.setShortLE(0, id).setShortLE(2, command),
                            random.ints(random.nextInt(3), 0, 2)
                                    .map(i -> descriptors[i])
                                    .toArray());
            ByteBuf reply = machine.socket().receive();
            assertThat(reply.getIntLE(0)).isEqualTo(id | command << 16);
            accepted += reply.getIntLE(8) == 1 && command != 13 ? 1 : 0;
        }
        assertThat(accepted).isGreaterThan(500);
        Libc.close(descriptors[0]);
        Libc.close(descriptors[1]);
        // It leaves in the middle of a message that has a descriptor.
        int last = ClientSocket.eventfd(0, 0);
        machine.socket().send(hex("0000"), last);
        Libc.close(last);
        device.resets.drainPermits();
        machine.close();
        awaitReset();
        assertThat(guestResources()).isSubsetOf(before);
    }

    /** A valid payload with a few words changed, since pure noise would seldom pass the first check. */
    private static ByteBuf randomPayload(Random random, int command) {
        int[] words = switch (command) {
            case 2 -> new int[] {32, 3, 0, 0, 4096 * random.nextInt(8), 0, 4096, 0};
            case 3 -> new int[] {24, 0, 4096 * random.nextInt(8), 0, 4096, 0};
            case 8 -> new int[] {20, 1 << random.nextInt(3) | 8 << random.nextInt(3), random.nextInt(3), 0, 1};
            case 9 -> new int[] {random.nextInt(256), 0, random.nextInt(8), 4};
            case 10 -> new int[] {random.nextInt(256), 0, random.nextInt(8), 4, random.nextInt()};
            default -> new int[] {32, 0, random.nextInt(9), 0, 0, 0, 0, 0};
        };
        int[] edges = {0, 1, 2, 7, 255, 4096, 0x2000, 0x3000, -1, Integer.MIN_VALUE, Integer.MAX_VALUE, random.nextInt()
        };
        for (int i = random.nextInt(3); i > 0; i--) {
            words[random.nextInt(words.length)] = edges[random.nextInt(edges.length)];
        }
        ByteBuf payload = Unpooled.buffer();
        for (int word : words) {
            payload.writeIntLE(word);
        }
        return random.nextInt(8) == 0 ? payload.writerIndex(random.nextInt(40)) : payload;
    }

    /** This process's eventfds, and its descriptors and mappings of guest memory. */
    private static List<String> guestResources() throws IOException {
        List<String> found = new ArrayList<>(Files.readAllLines(Path.of("/proc/self/maps")));
        for (File fd : new File("/proc/self/fd").listFiles()) {
            try {
                found.add(fd + " " + Files.readSymbolicLink(fd.toPath()));
            } catch (NoSuchFileException e) {
                // The listing's own descriptor has been closed.
            }
        }
        found.removeIf(line -> !line.contains("memfd:guest") && !line.contains("eventfd"));
        return found;
    }

    private static ByteBuf message(String idAndCommand, int flags, ByteBuf payload) {
        return Unpooled.buffer()
                .writeBytes(hex(idAndCommand))
                .writeIntLE(16 + payload.readableBytes())
                .writeIntLE(flags)
                .writeIntLE(0)
                .writeBytes(payload);
    }

    private static ByteBuf text(String text) {
        return Unpooled.wrappedBuffer(text.getBytes(UTF_8));
    }
}
