package org.tapeloop.changer.robot;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.changer.element.CartridgeKind;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementStatus.Mount;
import org.tapeloop.changer.element.Placement;

/** One drive, and whether it has really taken the cartridge that the inventory places in it. */
final class DriveBay {
    private static final Logger LOG = LoggerFactory.getLogger(DriveBay.class);

    private final String name;
    private final ChangerDrive drive;
    private boolean loading;
    private boolean holding;
    private boolean loadFailed;

    DriveBay(String name, ChangerDrive drive) {
        this.name = name;
        this.drive = drive;
    }

    boolean accepts(CartridgeKind kind) {
        return drive.accepts(kind);
    }

    /** Whether the drive is done with the cartridge that the inventory places in it. */
    boolean hasGivenUp() {
        return holding ? drive.isEjected() : loadFailed;
    }

    boolean isHolding() {
        return holding;
    }

    boolean isLoaded() {
        return holding && !drive.isEjected();
    }

    ElementStatus.DriveStatus status(boolean full) {
        Mount outside = loadFailed ? Mount.LOAD_FAILED : Mount.EJECTED;
        return new ElementStatus.DriveStatus(
                drive.identity(), !full ? Mount.EMPTY : loading || isLoaded() ? Mount.LOADED : outside);
    }

    /** Loads the cartridge, and says whether that worked. */
    void load(Placement cartridge, Consumer<Boolean> then) {
        loading = true;
        loadFailed = false;
        call(
                "load " + cartridge.barcode(),
                (done, failed) -> drive.load(cartridge.barcode(), cartridge.writeProtected(), done, failed),
                loaded -> {
                    loading = false;
                    holding = loaded;
                    loadFailed = !loaded;
                    then.accept(loaded);
                });
    }

    void unload(Consumer<Boolean> then) {
        call("unload", drive::unload, then);
    }

    void takeOut(Consumer<Boolean> then) {
        holding = false;
        loadFailed = false;
        call("release its cartridge", (done, failed) -> drive.takeOut(done), released -> {
            holding = !released;
            then.accept(released);
        });
    }

    /** A drive that throws has failed like any other, and only its first answer counts. */
    private void call(String what, BiConsumer<Runnable, Consumer<Exception>> request, Consumer<Boolean> then) {
        AtomicBoolean answered = new AtomicBoolean();
        Consumer<Boolean> once = success -> {
            if (!answered.getAndSet(true)) {
                then.accept(success);
            }
        };
        Consumer<Exception> failed = e -> {
            LOG.error("{} could not {}: {}", name, what, e.toString());
            once.accept(false);
        };
        try {
            request.accept(() -> once.accept(true), failed);
        } catch (RuntimeException e) {
            failed.accept(e);
        }
    }
}
