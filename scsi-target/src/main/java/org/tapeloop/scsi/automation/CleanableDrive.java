package org.tapeloop.scsi.automation;

import java.util.Optional;

/** What every drive offers its library. */
public interface CleanableDrive {
    /** Makes the drive ask for cleaning, as if its head were dirty. */
    void askForCleaning();

    /** How often the last cleaning cartridge that it saw has been used. Empty until it has seen one. */
    Optional<Long> cleanerLoads();
}
