package org.tapeloop.appliance.cartridge;

import io.netty.buffer.PooledByteBufAllocator;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.appliance.library.Library;
import org.tapeloop.appliance.library.LibraryRequest;
import org.tapeloop.appliance.state.DataFolder;
import org.tapeloop.appliance.state.LabelWarnings;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.appliance.state.Reserve;
import org.tapeloop.appliance.state.StoredLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.plan.Blueprint;
import org.tapeloop.tape.cartridge.CartridgeFacts;
import org.tapeloop.tape.cartridge.CartridgeSpec;
import org.tapeloop.tape.cartridge.CartridgeStore;
import org.tapeloop.tape.cartridge.Salvaged;
import org.tapeloop.text.Causes;

/** The operations themselves. Any thread may call them. */
public final class CartridgeDesk implements Cartridges, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CartridgeDesk.class);
    private static final int MAX_IMPORTS = 4;
    private static final Duration IDLE_LIMIT = Duration.ofMinutes(5);

    private final StoredLibrary stored;
    private final Stock stock;
    private final CartridgeStore store;
    private final Path shelves;
    private final Scratch scratch;
    private final Reserve reserve;
    private final Map<String, Arrival> arrivals = new ConcurrentHashMap<>();

    /** By label, as last read from the manifests. The console asks for all of them every second. */
    private final Map<String, Boolean> protections = new ConcurrentHashMap<>();

    private CartridgeDesk(DataFolder folder, StoredLibrary stored, Stock stock, CartridgeStore store)
            throws IOException {
        this.stored = stored;
        this.stock = stock;
        this.store = store;
        shelves = folder.cartridgesPath();
        reserve = folder.reserve();
        scratch = new Scratch(folder.path());
    }

    public static CartridgeDesk running(DataFolder folder, StoredLibrary stored, Library library) throws IOException {
        return new CartridgeDesk(folder, stored, new RunningStock(library), library.cartridges());
    }

    /** Makes the default library if the folder has none. */
    public static CartridgeDesk stopped(DataFolder folder) throws IOException {
        StoredLibrary stored = new LibraryRequest(null, Map.of(), null, List.of(), null, null)
                .findOrCreate(folder, PooledByteBufAllocator.DEFAULT);
        return new CartridgeDesk(
                folder,
                stored,
                new StoppedStock(folder.database(), stored),
                folder.cartridges(PooledByteBufAllocator.DEFAULT));
    }

    @Override
    public List<Summary> list() throws IOException {
        return stock.all().stream().map(this::summary).toList();
    }

    /** One line of {@link #list}. It does not open the cartridge, which may so be in a drive. */
    public Summary summary(String label) throws IOException {
        return summary(known(label));
    }

    /** The labels of the write-protected cartridges. */
    public Set<String> protectedLabels() throws IOException {
        return stock.all().stream()
                .filter(cartridge -> protections.computeIfAbsent(cartridge.barcode(), label -> isProtected(cartridge)))
                .map(Placement::barcode)
                .collect(Collectors.toSet());
    }

    private boolean isProtected(Placement cartridge) {
        CartridgeFacts facts = summary(cartridge).facts();
        return facts != null && facts.writeProtected();
    }

    @Override
    public Summary create(Blank blank) throws IOException {
        Ticket ticket = beginImport(blank);
        Summary made = finishImport(ticket.id());
        return ticket.loadable()
                ? made
                : made.warned(LabelWarnings.unloadable(ticket.medium(), List.of(known(made.label())))
                        .text());
    }

    @Override
    public Detail show(String label) throws IOException {
        return borrow(
                label,
                cartridge -> new Detail(
                        summary(known(label)), cartridge.changeReference(), Inspection.partitions(cartridge)));
    }

    @Override
    public Findings verify(Cursor from) throws IOException {
        return borrow(from.label(), cartridge -> Inspection.verify(cartridge, from));
    }

    @Override
    public byte[] read(Cursor from) throws IOException {
        return borrow(from.label(), cartridge -> Inspection.read(cartridge, from));
    }

    @Override
    public Summary repair(String label) throws IOException {
        return borrow(label, cartridge -> {
            cartridge.repair();
            return summary(known(label));
        });
    }

    @Override
    public Salvaged salvage(String label) throws IOException {
        return store.salvage(stored.blank(label, Media.named(idle(label).kind().name())));
    }

    @Override
    public Summary protect(String label, boolean writeProtected) throws IOException {
        return borrow(label, cartridge -> {
            cartridge.setWriteProtected(writeProtected);
            protections.remove(label);
            return summary(known(label));
        });
    }

    @Override
    public synchronized void delete(String label) throws IOException {
        if (isProtected(idle(label))) {
            throw new OperatorRefusal(label + " is write-protected; run cartridge protect --off first");
        }
        // The inventory goes first: it must never send a drive to a folder that is half gone.
        try {
            stock.forget(label);
        } catch (IOException e) {
            if (!reserve.isUsedUp()) {
                throw e;
            }
            // Only the cartridge's own data can make room to record its deletion. A load refuses it from here on.
            store.dropRecords(label);
            stock.forget(label);
        }
        if (store.contains(label)) {
            Path bin = scratch.newName();
            reserve.lendTo(() -> move(label, shelves, Files.createDirectories(bin)));
            scratch.remove(bin);
        }
    }

    @Override
    public synchronized Ticket beginImport(Blank blank) throws IOException {
        if (blank.label() == null) {
            throw new IllegalArgumentException("the key 'label' is missing");
        }
        CartridgeSpec spec = Library.blank(stored, blank.label(), blank.medium(), blank.capacityBytes());
        checkNew(spec.label());
        if (arrivals.size() >= MAX_IMPORTS) {
            throw new OperatorRefusal(MAX_IMPORTS + " imports are in progress already");
        }
        Path folder = scratch.newFolder();
        String id = folder.getFileName().toString();
        try {
            arrivals.put(id, new Arrival(spec, folder, PooledByteBufAllocator.DEFAULT));
        } catch (IOException e) {
            scratch.remove(folder);
            throw e;
        }
        watch(id);
        boolean loadable = stored.driveModels().stream()
                .anyMatch(model -> model.medium(spec.medium()).isPresent());
        return new Ticket(id, spec.capacityBytes(), spec.medium(), loadable);
    }

    @Override
    public void setTraits(String id, Traits traits) throws IOException {
        try {
            inProgress(arrivals.get(id)).setTraits(traits);
        } catch (IOException | RuntimeException e) {
            cancelImport(id);
            throw e;
        }
    }

    @Override
    public void append(String id, byte[] chunk) throws IOException {
        try {
            inProgress(arrivals.get(id)).append(chunk);
        } catch (IOException | RuntimeException e) {
            cancelImport(id);
            throw e;
        }
    }

    @Override
    public synchronized Summary finishImport(String id) throws IOException {
        Arrival arrival = inProgress(arrivals.remove(id));
        String label = arrival.spec().label();
        try {
            if (!arrival.close()) {
                throw new IllegalArgumentException("the stream ends inside a record");
            }
            checkNew(label);
            move(label, arrival.folder(), shelves);
            try {
                stock.add(label, Media.kindOf(arrival.spec().medium()));
            } catch (IOException | RuntimeException e) {
                move(label, shelves, arrival.folder());
                throw e;
            }
        } finally {
            scratch.remove(arrival.folder());
        }
        Summary made = summary(known(label));
        return stock.labelWarnings().stream()
                .filter(warning -> warning.labels().contains(label))
                .findFirst()
                .map(warning -> made.warned(warning.text()))
                .orElse(made);
    }

    @Override
    public void cancelImport(String id) {
        Arrival arrival = arrivals.remove(id);
        if (arrival != null) {
            try (Closeable removal = () -> scratch.remove(arrival.folder())) {
                arrival.close();
            } catch (IOException e) {
                LOG.warn(
                        "The import of {} did not end cleanly: {}",
                        arrival.spec().label(),
                        Causes.of(e));
            }
        }
    }

    /** Gives up the imports in progress. */
    @Override
    public synchronized void close() {
        arrivals.keySet().forEach(this::cancelImport);
    }

    /** Ends the import if its caller has gone away. */
    private void watch(String id) {
        Arrival arrival = arrivals.get(id);
        if (arrival == null) {
            return;
        }
        long left = IDLE_LIMIT.minus(arrival.idleTime()).toNanos();
        if (left > 0) {
            CompletableFuture.delayedExecutor(left, TimeUnit.NANOSECONDS).execute(() -> watch(id));
        } else {
            cancelImport(id);
        }
    }

    private static Arrival inProgress(@Nullable Arrival arrival) {
        if (arrival == null) {
            throw new OperatorRefusal("there is no such import; it may have failed, or been idle for too long");
        }
        return arrival;
    }

    private void move(String label, Path from, Path to) throws IOException {
        String name = CartridgeStore.folderOf(label);
        Files.move(from.resolve(name), to.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        protections.remove(label);
        store.selfTest(); // which syncs the store's folder
    }

    private void checkNew(String label) throws IOException {
        stock.checkNew(label);
        Library.requireNoFolder(store, label);
    }

    private <T> T borrow(String label, CartridgeStore.Errand<T> errand) throws IOException {
        idle(label);
        return store.borrow(label, errand);
    }

    private Placement idle(String label) throws IOException {
        Placement cartridge = known(label);
        if (stock.isLoaded(cartridge)) {
            throw new OperatorRefusal(label + " is in a drive; have it moved to a cell first");
        }
        return cartridge;
    }

    private Placement known(String label) throws IOException {
        CartridgeSpec.checkLabel(label);
        return stock.find(label).orElseThrow(() -> new OperatorRefusal("there is no cartridge " + label));
    }

    private Summary summary(Placement cartridge) {
        Element at = cartridge.place();
        String place = switch (at.type()) {
            case STORAGE -> "slot:" + (at.index() + 1);
            case IMPORT_EXPORT -> importExportName(at);
            case DATA_TRANSFER -> "drive:" + at.index();
            default -> at.type().name().toLowerCase(Locale.ROOT);
        };
        CartridgeFacts facts = null;
        try {
            facts = store.facts(cartridge.barcode());
            store.requireLoadable(cartridge.barcode());
            return new Summary(cartridge.barcode(), place, facts, null, null);
        } catch (IOException e) {
            return new Summary(cartridge.barcode(), place, facts, Causes.withPath(e), null);
        }
    }

    /** As {@code tapeloop host} does, it counts the cells of a pass-thru port apart from those of the CAPs. */
    private String importExportName(Element cell) {
        Blueprint library = stock.blueprint();
        Predicate<Element> inCap = each -> library.openings().stream()
                .anyMatch(opening -> !opening.isDoor() && opening.cells().contains(each));
        long earlier = library.elements(cell.type()).stream()
                .filter(each -> each.index() < cell.index() && inCap.test(each) == inCap.test(cell))
                .count();
        return (inCap.test(cell) ? "cap:" : "ptp:") + (earlier + 1);
    }
}
