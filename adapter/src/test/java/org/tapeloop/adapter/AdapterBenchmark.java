package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.adapter.vfio.VirtualMachine.InterruptMode;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.Survey;
import org.tapeloop.host.TapeClient;
import org.tapeloop.host.TapeReader;
import org.tapeloop.host.TapeWriter;

/**
 * {@code tools/benchmark adapter}. A library and an adapter run in processes of their own. This process takes turns as
 * the adapter's guest and as the built-in host, on the same link and the same drive.
 */
public final class AdapterBenchmark {
    private static final int BLOCK_BYTES = 256 * 1024;
    private static final int BLOCKS = 4096;
    private static final int WARM_UP_ROUNDS = 2;
    private static final Duration IDLE = Duration.ofSeconds(30);

    private AdapterBenchmark() {}

    /** Takes the tapeloop command, an empty folder, the topology and the count of rounds. */
    public static void main(String[] arguments) throws Exception {
        String tapeloop = arguments[0];
        Path folder = Path.of(arguments[1]);
        String topology = arguments[2];
        List<Process> processes = new ArrayList<>();
        try {
            List<String> banner = start(
                    processes,
                    tapeloop,
                    "serve",
                    "--data",
                    folder + "/data",
                    "--drives",
                    "1",
                    "--topology",
                    topology,
                    "--fcoe",
                    "127.0.0.1:0",
                    "--fibre",
                    "127.0.0.1:0",
                    "--http",
                    "127.0.0.1:0",
                    "--log-level",
                    "warn");
            boolean loop = topology.endsWith("loop");
            String link = (loop ? "loop:" : "fcoe:")
                    + banner.stream()
                            .filter(line -> line.startsWith(loop ? "Loop" : "FCoE"))
                            .findFirst()
                            .orElseThrow()
                            .split(" +", -1)[1];
            start(processes, tapeloop, "adapter", "--socket", folder + "/hba", "--attach", link, "--log-level", "warn");
            List<double[]> rounds = new ArrayList<>();
            for (int round = -WARM_UP_ROUNDS; round < Integer.parseInt(arguments[3]); round++) {
                double[] adapter = asGuest(folder.resolve("hba"), banner, false, processes.get(1));
                double[] host = asHost(link, banner);
                System.err.printf(
                        "adapter %.0f and %.0f MB/s, host %.0f and %.0f MB/s%n",
                        adapter[0], adapter[1], host[0], host[1]);
                if (round >= 0) {
                    rounds.add(new double[] {adapter[0], adapter[1], host[0], host[1]});
                }
            }
            for (int phase = 0; phase < 2; phase++) {
                System.out.printf(
                        "%s, %s: adapter %.0f MB/s, host %.0f MB/s, ratio %.2f%n",
                        topology,
                        phase == 0 ? "write" : "read",
                        median(rounds, phase),
                        median(rounds, phase + 2),
                        median(rounds, phase) / median(rounds, phase + 2));
            }
            asGuest(folder.resolve("hba"), banner, true, processes.get(1));
        } finally {
            for (int last = processes.size() - 1; last >= 0; last--) {
                processes.get(last).destroy();
                processes.get(last).waitFor();
            }
        }
    }

    private static List<String> start(List<Process> processes, String... command) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        processes.add(process);
        BufferedReader output = process.inputReader();
        return output.lines().takeWhile(line -> !line.startsWith("Ready.")).toList();
    }

    private static double median(List<double[]> rounds, int column) {
        double[] sorted =
                rounds.stream().mapToDouble(round -> round[column]).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    private interface Work {
        void run() throws IOException;
    }

    private static double rate(Work work) throws IOException {
        long start = System.nanoTime();
        work.run();
        return 1e3 * BLOCK_BYTES * BLOCKS / (System.nanoTime() - start);
    }

    /** Blocks are in segments of 4 KiB, the worst that Linux gives. */
    private static double[] asGuest(Path socket, List<String> banner, boolean idle, Process adapter) throws Exception {
        try (SocketGuest guest = new SocketGuest(socket, InterruptMode.MSI_X, true)) {
            Driver driver = new Driver(guest);
            Driver.Target drive = SocketGuest.findLoadedDrive(
                    driver, AdapterTest.nameOf("changer", banner), AdapterTest.nameOf("drive0", banner));
            if (idle) {
                reportIdle(adapter);
                return new double[0];
            }
            driver.memory.setBytes(Driver.DATA, Rig.block(1, BLOCK_BYTES));
            double write = rate(() -> {
                repeat(driver, Driver.transfer(drive, true, BLOCK_BYTES));
                assertThat(Rig.status(driver.run(drive, "10 00 00 00 01 00"))).isEqualTo(Rig.GOOD);
            });
            driver.run(drive, "01");
            double read = rate(() -> repeat(driver, Driver.transfer(drive, false, BLOCK_BYTES)));
            driver.run(drive, "01");
            driver.run(drive, "19");
            return new double[] {write, read};
        }
    }

    private static void repeat(Driver driver, ByteBuf command) {
        for (int block = 0; block < BLOCKS; block++) {
            ByteBuf status = driver.run(command);
            if (status.getByte(3) != 0 || status.getShortLE(8) != 0 || status.getShortLE(22) != 0) {
                throw new AssertionError(Rig.status(status));
            }
        }
    }

    private static void reportIdle(Process adapter) throws Exception {
        Thread.sleep(5000);
        Duration before = adapter.info().totalCpuDuration().orElseThrow();
        Thread.sleep(IDLE.toMillis());
        Duration used = adapter.info().totalCpuDuration().orElseThrow().minus(before);
        try (Stream<String> status = Files.lines(Path.of("/proc/" + adapter.pid() + "/status"))) {
            String kibibytes = status.filter(line -> line.startsWith("VmRSS"))
                    .findFirst()
                    .orElseThrow()
                    .replaceAll("\\D", "");
            System.out.printf(
                    "idle and logged in: %.2f%% of a core, %.0f MB resident%n",
                    100.0 * used.toMillis() / IDLE.toMillis(), Long.parseLong(kibibytes) * 1024 / 1e6);
        }
    }

    /** With the writer and the reader of {@code tapeloop host}, once Java has compiled them. */
    private static double[] asHost(String link, List<String> banner) throws Exception {
        try (BuiltInHost host = BuiltInHost.attach(HostLink.parse(link), BuiltInHost.newPortName())) {
            long name = AdapterTest.nameOf("drive0", banner);
            var drive = new Survey(host, Duration.ofSeconds(30))
                            .await(found -> found.stream()
                                    .anyMatch(
                                            device -> device.target().portName().bits() == name))
                            .stream()
                            .filter(device -> device.target().portName().bits() == name)
                            .findFirst()
                            .orElseThrow()
                            .client("the drive");
            drive.clearAttentions().join();
            TapeClient tape = new TapeClient(drive);
            TapeWriter writer = TapeWriter.overwriting(tape, host.allocator(), BLOCK_BYTES, 0);
            double write = rate(() -> writer.write(new Blocks(), bytes -> {}));
            TapeReader reader = new TapeReader(tape, 0, BLOCK_BYTES);
            try (FileChannel nowhere = FileChannel.open(Path.of("/dev/null"), StandardOpenOption.WRITE)) {
                double read = rate(() -> reader.read(nowhere, bytes -> {}));
                tape.rewind().join().close();
                tape.erase().join().close();
                return new double[] {write, read};
            }
        }
    }

    /** The same block again and again, from memory. */
    private static final class Blocks implements ReadableByteChannel {
        private final byte[] block = Rig.block(1, BLOCK_BYTES);
        private int left = BLOCKS;

        @Override
        public int read(ByteBuffer into) {
            if (left-- <= 0) {
                return -1;
            }
            into.put(block);
            return BLOCK_BYTES;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
