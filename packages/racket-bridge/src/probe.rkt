;; Prints what the engine must know about this Racket, as an association list of lists of strings. It is given as
;; input and not as a file, since Racket cannot open one inside a zip, where Yarn keeps packages.
(module probe racket/base
  (require setup/dirs)

  (define (text value)
    (if (path? value)
        (path->bytes (if (complete-path? value) (simplify-path value #f) value))
        (format "~a" value)))

  (define (entry name . values)
    (cons name (map text (filter (lambda (value) value) values))))

  (write
   (list (entry 'version (version))
         (entry 'identity (version) (system-type 'vm) (system-type 'target-machine) (system-library-subpath #f))
         (entry 'installationName (get-installation-name))
         (entry 'platform (system-type) (system-library-subpath #f))
         (entry 'userPaths (and (use-user-specific-search-paths) 'on))
         (apply entry 'modes (use-compiled-file-paths))
         (apply entry 'compiledRoots (current-compiled-file-roots))
         (apply entry 'collectionPaths (current-library-collection-paths))
         (apply entry 'linksFiles (get-links-search-files))
         (apply entry 'packageFolders (get-pkgs-search-dirs))
         (entry 'config (find-config-dir))
         (entry 'user (simplify-path (build-path (find-user-collects-dir) 'up) #f))
         (entry 'collects (find-collects-dir))
         (entry 'share (find-share-dir))
         (entry 'infoDomainRoot ((dynamic-require 'setup/dirs 'get-info-domain-root (lambda () (lambda () #f)))))
         (entry 'doc (find-doc-dir))
         (entry 'lib (find-lib-dir))
         (entry 'include (find-include-dir)))))
