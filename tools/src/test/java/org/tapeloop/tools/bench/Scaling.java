package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.Device;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.host.LibraryClient;
import org.tapeloop.host.Place;
import org.tapeloop.host.PlaceKind;
import org.tapeloop.host.Survey;
import org.tapeloop.tape.disk.Folders;

/** Time and memory at one size and at ten times that size. The library and its hosts share this process. */
final class Scaling {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final int ROUNDS = 5;

    private Scaling() {}

    private record Cost(long nanos, long heapBytes) {}

    private interface Work {
        Cost run(Path data, int size) throws Exception;
    }

    public static void main(String[] arguments) throws Exception {
        compare("cartridges: make, restart, list", 67, Scaling::cartridges);
        compare("blocks of 1 KiB: write, read, space", 20_000, Scaling::blocks);
        compare("hosts: log in, find the drives, list", 20, Scaling::hosts);
    }

    private static void compare(String title, int size, Work work) throws Exception {
        measure(work, 10 * size); // for the JIT compiler
        List<Cost> small = new ArrayList<>();
        List<Cost> large = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            small.add(measure(work, size));
            large.add(measure(work, 10 * size));
        }
        System.out.printf(
                "%-38s %,7d: %,6.0f ms %5.1f MB   %,7d: %,6.0f ms %5.1f MB   time x %.1f%n",
                title,
                size,
                median(small, Cost::nanos) / 1e6,
                median(small, Cost::heapBytes) / 1e6,
                10 * size,
                median(large, Cost::nanos) / 1e6,
                median(large, Cost::heapBytes) / 1e6,
                (double) median(large, Cost::nanos) / median(small, Cost::nanos));
    }

    private static long median(List<Cost> costs, ToLongFunction<Cost> figure) {
        return costs.stream().mapToLong(figure).sorted().toArray()[costs.size() / 2];
    }

    private static Cost measure(Work work, int size) throws Exception {
        Path data = Files.createTempDirectory("tapeloop-scaling");
        try {
            return work.run(data, size);
        } finally {
            Folders.delete(data);
        }
    }

    private static Cost since(long start) throws Exception {
        return new Cost(System.nanoTime() - start, Memory.now().heapBytes());
    }

    private static Cost cartridges(Path data, int count) throws Exception {
        long start = System.nanoTime();
        start(data, count).close();
        try (Appliance library = start(data, count);
                BuiltInHost host = attach(library)) {
            assertThat(client(host).inventory().of(PlaceKind.SLOT))
                    .filteredOn(Place::full)
                    .hasSize(count);
            return since(start);
        }
    }

    private static Cost blocks(Path data, int count) throws Exception {
        try (Appliance library = start(data, 1);
                BuiltInHost host = attach(library)) {
            LibraryClient client = client(host);
            Device drive = client.deviceOf(client.mount(0, "TL0001L4").drive(), client.inventory());
            long start = System.nanoTime();
            try (TapeStream stream = new TapeStream(drive, new Workload(1024, count, 1), host.allocator())) {
                stream.write().join();
                stream.rewind().join();
                stream.read().join();
                stream.rewind().join();
                stream.spaceToLastBlock().join();
            }
            return since(start);
        }
    }

    private static Cost hosts(Path data, int count) throws Exception {
        List<BuiltInHost> hosts = new ArrayList<>();
        try (Appliance library = start(data, 20)) {
            long start = System.nanoTime();
            while (hosts.size() < count) {
                hosts.add(attach(library));
            }
            for (BuiltInHost host : hosts) {
                LibraryClient client = client(host);
                assertThat(client.drives(client.inventory())).hasSize(2);
            }
            Cost cost = since(start);
            hosts.forEach(BuiltInHost::close);
            return cost;
        }
    }

    private static Appliance start(Path data, int cartridges) throws Exception {
        Appliance library = Appliance.builder()
                .data(data)
                .topology(Topology.FABRIC)
                .cartridges(cartridges)
                .fcoe(BenchLibrary.ANY_PORT)
                .http(BenchLibrary.ANY_PORT)
                .start();
        assertThat(library.awaitReady(PATIENCE)).isTrue();
        return library;
    }

    private static BuiltInHost attach(Appliance library) throws IOException {
        return BuiltInHost.attach(new FcoeHostLink(library.fcoeAddress().orElseThrow()), BuiltInHost.newPortName());
    }

    private static LibraryClient client(BuiltInHost host) throws IOException {
        return LibraryClient.find(new Survey(host, PATIENCE), null, note -> {});
    }
}
