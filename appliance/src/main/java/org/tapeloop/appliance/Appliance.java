package org.tapeloop.appliance;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.api.Routes;
import org.tapeloop.appliance.assembly.Assembly;
import org.tapeloop.appliance.assembly.Interconnect;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.appliance.cartridge.CartridgeService;
import org.tapeloop.appliance.fault.FaultControl;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.appliance.http.WebServer;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.library.WorkerThreads;
import org.tapeloop.appliance.metrics.ApplianceMetrics;
import org.tapeloop.appliance.metrics.DiskMetrics;
import org.tapeloop.appliance.metrics.InterconnectMetrics;
import org.tapeloop.appliance.metrics.Metrics;
import org.tapeloop.appliance.network.IscsiSocket;
import org.tapeloop.appliance.network.Network;
import org.tapeloop.appliance.network.Ports;
import org.tapeloop.appliance.network.Taps;
import org.tapeloop.appliance.state.CartridgeFolders;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.appliance.vault.VaultService;
import org.tapeloop.fc.fcp.target.FcpTarget;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.PortThread;

/**
 * A running library.
 *
 * <pre>{@code
 * try (Appliance library = Appliance.builder().data(folder).fcoe("127.0.0.1:0").start()) {
 *     library.awaitReady(Duration.ofSeconds(30));
 *     ...
 * }
 * }</pre>
 */
public final class Appliance implements AutoCloseable {
    private static final Duration READY_POLL = Duration.ofMillis(10);

    /** What has been opened, the last on top, which is the order to close it in. */
    private final Deque<AutoCloseable> parts;

    private final Router router = new Router();
    private final Library library;
    private final Network network;
    private final Optional<IscsiSocket> iscsi;
    private final Optional<VaultService> vault;
    private final WebServer web;
    private final Ports ports;
    private final FaultControl faultControl;

    public static ApplianceBuilder builder() {
        return new ApplianceBuilder();
    }

    static Appliance start(ApplianceBuilder options) throws ApplianceException {
        Deque<AutoCloseable> parts = new ArrayDeque<>();
        try {
            return new Appliance(options, parts);
        } catch (IOException e) {
            closeAll(parts);
            throw new ApplianceException(String.valueOf(e.getMessage()), e);
        } catch (RuntimeException e) {
            closeAll(parts);
            throw e;
        }
    }

    private Appliance(ApplianceBuilder options, Deque<AutoCloseable> parts) throws IOException {
        this.parts = parts;
        // Loading Micrometer takes as long as opening the database, so they go side by side.
        CompletableFuture<Metrics> loading = CompletableFuture.supplyAsync(Metrics::new);
        OptionChecks checks = new OptionChecks(options);
        LibraryRequest request = options.library();
        TopologyKind topology = options.topologyOrDefault();
        options.faults.forEach(rule -> rule.check(topology));
        DataFolder folder = keep(DataFolder.open(
                options.data, () -> checks.checkPorts(request.sample().portLabels())));
        PortThread thread = new PortThread("ports");
        Capture capture = keep(new Capture(thread));
        parts.push(thread);
        Metrics metrics = loading.join();
        Interconnect interconnect = new Interconnect(thread, thread.allocator(), options.interconnect());
        if (options.fcoeB != null) {
            interconnect.addSecondNetwork();
        }
        Faults faults = interconnect.faults();
        faultControl = keep(new FaultControl(thread, faults));
        Taps taps = new Taps(interconnect, capture, metrics);
        InterconnectMetrics.bindMedia(metrics, interconnect);
        network = new Network(interconnect, options.fcoe, options.fcoeB, options.fibre, thread);
        iscsi = options.iscsi == null ? Optional.empty() : Optional.of(new IscsiSocket(options.iscsi, thread));
        ports = new Ports(thread, network);
        thread.run(() -> capture.history()
                .nameAfter(() -> ports.targets().stream().map(FcpTarget::port).toList()));
        Routes.addEarly(router, metrics, this::obstacle, this::storageWarning);
        web = keep(new WebServer(options.http, router));
        vault = options.vault.concern(options.data)
                ? VaultService.open(options.vault, folder, thread.allocator())
                : Optional.empty();
        vault.ifPresent(this::keep);

        // Only now, when nothing else can refuse, is a library made or an earlier capture overwritten.
        StoredLibrary stored = request.findOrCreate(folder, thread.allocator());
        checks.checkPorts(stored.portLabels());
        if (options.pcap != null) {
            capture.startOver(options.pcap);
        }
        WorkerThreads workers = keep(new WorkerThreads(thread));
        Assembly assembly = Library.builder(stored, folder, thread, workers)
                .moveTime(options.moveTime)
                .earlyWarning(options.earlyWarning)
                .confirmation(options.confirmation)
                .access(options.access)
                .iscsi(iscsi.isPresent())
                .wrapLinks((device, link) -> taps.wrap(link))
                .build(interconnect);
        library = keep(new Library(stored, folder, thread, workers, assembly.devices()));
        if (options.diskLimitBytes != null) {
            library.cartridges()
                    .limit(
                            options.diskLimitBytes,
                            CartridgeFolders.in(folder.path()).labels());
        }
        vault.ifPresent(service -> {
            service.start(library.cartridges());
            service.bindMetrics(metrics);
            parts.push(service::stopWaiting);
        });
        library.start();
        keep(ports).start(assembly, metrics);
        faultControl.add(options.faults);
        iscsi.ifPresent(socket -> keep(socket).start(assembly, metrics, ports.hosts()));
        library.bindMetrics(metrics);
        DiskMetrics.bind(metrics, library.cartridges().space());
        ApplianceMetrics.bind(metrics, this::isReady, folder.path(), thread.allocator());
        metrics.counter(
                "capture_missed_frames", "Frames that the capture's disk could not take", capture::missedFrames);
        faultControl.bindMetrics(metrics);
        CartridgeService cartridges = keep(CartridgeService.running(folder, stored, library));
        Routes.addRest(
                router,
                new Routes.Parts(
                        thread,
                        folder,
                        library,
                        cartridges,
                        vault,
                        network,
                        iscsi,
                        ports,
                        capture,
                        faults,
                        faultControl,
                        this::obstacle));
        folder.announce(web.address());
    }

    private Optional<String> storageWarning() {
        // The library is there once the ports are.
        return ports.isReady() ? library.checkStorage() : Optional.empty();
    }

    private <T extends AutoCloseable> T keep(T part) {
        parts.push(part);
        return part;
    }

    /** Whether hosts can log in and move cartridges, which is when {@code /healthz} answers 200. */
    public boolean isReady() {
        return obstacle().isEmpty();
    }

    private Optional<String> obstacle() {
        return ports.isReady() ? library.obstacle() : Optional.of(ports.waitingFor());
    }

    /** Waits for {@link #isReady}, and says whether it came in time. */
    public boolean awaitReady(Duration timeout) throws InterruptedException {
        long start = System.nanoTime();
        while (!isReady() && System.nanoTime() - start < timeout.toNanos()) {
            Thread.sleep(READY_POLL.toMillis());
        }
        return isReady();
    }

    /** Where hosts connect for FCoE, if this topology listens for that. */
    public Optional<SocketAddress> fcoeAddress() {
        return network.fcoeAddress();
    }

    /** Where hosts connect to the network of the second ports, if there is one and it listens. */
    public Optional<SocketAddress> fcoeBAddress() {
        return network.secondFcoeAddress();
    }

    /** Where fibres plug in to the loop, if this topology listens for that. */
    public Optional<SocketAddress> fibreAddress() {
        return network.fibreAddress();
    }

    /** Where iSCSI hosts connect, if the library was given an address for them. */
    public Optional<SocketAddress> iscsiAddress() {
        return iscsi.map(IscsiSocket::address);
    }

    /** The fault rules, as {@code tapeloop fault} sets and lists them. */
    public FaultControl faults() {
        return faultControl;
    }

    public SocketAddress httpAddress() {
        return web.address();
    }

    List<String> routes() {
        return router.routes();
    }

    /** What is served and how to attach, in lines for a person to read. Their wording may change. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>(library.describe());
        vault.ifPresent(service -> lines.add(service.describe()));
        lines.addAll(network.describe());
        iscsi.ifPresent(socket -> lines.addAll(socket.describe()));
        String http = web.url() + (httpAddress() instanceof InetSocketAddress ? "" : " ");
        lines.add("HTTP      " + http + "/ (the console), and /api/v1, /healthz and /metrics");
        return lines;
    }

    /**
     * Takes the ports off their links, writes what the drives have buffered, and frees the data folder.
     *
     * @throws ApplianceException if buffered data could not be written; everything is closed all the same
     */
    @Override
    public synchronized void close() throws ApplianceException {
        Exception failure = closeAll(parts);
        if (failure != null) {
            throw new ApplianceException(Causes.of(failure), failure);
        }
    }

    private static @Nullable Exception closeAll(Deque<AutoCloseable> parts) {
        Exception first = null;
        while (!parts.isEmpty()) {
            try {
                parts.pop().close();
            } catch (Exception e) {
                first = first == null ? e : first;
            }
        }
        return first;
    }
}
