#lang info

(define name "Text tables")
