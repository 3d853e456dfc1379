;; Replies with what the engine must know about this Racket: (toolchain (NAME TEXT ...) ...). It is compiled for each
;; use, so it is written in the kernel language, which takes next to no time for that, and does without channel.rkt.
(module plt-probe '#%kernel
  (define-values (text)
    (lambda (value)
      (if (path? value)
          (path->bytes (if (complete-path? value) (simplify-path value #f) value))
          (format "~a" value))))

  (define-values (texts)
    (lambda (values)
      (if (null? values) null (if (car values) (cons (text (car values)) (texts (cdr values))) (texts (cdr values))))))

  (define-values (dirs) (lambda (name) ((dynamic-require 'setup/dirs name))))

  (printf
   "\n#plt (toolchain . ~s)\n"
   (map (lambda (entry) (cons (car entry) (texts (cdr entry))))
        (list (list 'version (version))
              (list 'identity (version) (system-type 'vm) (system-type 'target-machine) (system-library-subpath #f))
              (list 'installationName (dirs 'get-installation-name))
              (list 'platform (system-type) (system-library-subpath #f))
              (list 'userPaths (if (use-user-specific-search-paths) 'on #f))
              (cons 'modes (use-compiled-file-paths))
              (cons 'compiledRoots (current-compiled-file-roots))
              (cons 'collectionPaths (current-library-collection-paths))
              (cons 'linksFiles (dirs 'get-links-search-files))
              (cons 'packageFolders (dirs 'get-pkgs-search-dirs))
              (list 'config (dirs 'find-config-dir))
              (list 'user (simplify-path (build-path (dirs 'find-user-collects-dir) 'up) #f))
              (list 'collects (dirs 'find-collects-dir))
              (list 'share (dirs 'find-share-dir))
              (list 'infoDomainRoot ((dynamic-require 'setup/dirs 'get-info-domain-root (lambda () (lambda () #f)))))
              (list 'doc (dirs 'find-doc-dir))
              (list 'lib (dirs 'find-lib-dir))
              (list 'include (dirs 'find-include-dir))))))
