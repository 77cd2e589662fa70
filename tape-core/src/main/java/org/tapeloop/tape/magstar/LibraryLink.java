package org.tapeloop.tape.magstar;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.tapeloop.scsi.automation.AutomationLink;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.automation.MagstarLibrary;

/**
 * The library as the drive sees it. A drive in any library but a 3570, or one that has been converted for a 3575, is
 * the stand-alone Model C00, and gets that model's answers.
 */
record LibraryLink(AutomationLink wire) implements MagstarLibrary {
    boolean isPresent() {
        return library().isPresent();
    }

    @Override
    public String product() {
        return library().map(MagstarLibrary::product).orElse("03570C00");
    }

    @Override
    public int scsiId() {
        return library().map(MagstarLibrary::scsiId).orElse(0);
    }

    @Override
    public int loaderMode() {
        return library().map(MagstarLibrary::loaderMode).orElse(0);
    }

    @Override
    public int loaderFlags() {
        return library().map(MagstarLibrary::loaderFlags).orElse(0);
    }

    @Override
    public int status() {
        return library().map(MagstarLibrary::status).orElse(0);
    }

    @Override
    public int language() {
        return library().map(MagstarLibrary::language).orElse(0);
    }

    @Override
    public boolean isTester() {
        return library().map(MagstarLibrary::isTester).orElse(false);
    }

    @Override
    public boolean isXlReady() {
        return library().map(MagstarLibrary::isXlReady).orElse(true);
    }

    @Override
    public boolean hasReadLabel() {
        return library().map(MagstarLibrary::hasReadLabel).orElse(false);
    }

    @Override
    public Duration powerUpTime() {
        return library().map(MagstarLibrary::powerUpTime).orElse(Duration.ZERO);
    }

    @Override
    public int statistic(int code) {
        return library().map(library -> library.statistic(code)).orElse(0);
    }

    @Override
    public void diagnose(Consumer<Verdict> then) {
        // A converted drive still reaches the library for this.
        wire.find(MagstarLibrary.class)
                .ifPresentOrElse(library -> library.diagnose(then), () -> then.accept(Verdict.BLOCKED));
    }

    private Optional<MagstarLibrary> library() {
        boolean converted =
                wire.find(MagstarDrive.class).filter(MagstarDrive::isConverted).isPresent();
        return converted ? Optional.empty() : wire.find(MagstarLibrary.class);
    }
}
